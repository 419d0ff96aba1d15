using System.CommandLine;
using System.CommandLine.Invocation;
using AgFem.Cli.Commands;
using AgFem.Distributed;
using AgFem.Text;

namespace AgFem.Cli;

/// <summary>The commands, and the exit code and message of each way in which they can end.</summary>
internal static class CommandLine
{
    public const int Done = 0;
    public const int Disagreement = 1;
    public const int BadInput = 2;
    public const int NumericalFailure = 3;
    public const int Interrupted = 130;

    public static int Run(string[] arguments, Terminal terminal)
    {
        try
        {
            if (!Ranks.World.IsFirst)
                terminal = new Terminal(TextWriter.Null, TextWriter.Null, IsInteractive: false, terminal.Cancellation);
            return Ranks.World.Together(() => Dispatch(arguments, terminal));
        }
        catch (Exception error)
        {
            return error switch
            {
                OperationCanceledException => Fail(terminal, Interrupted, "Interrupted."),
                InputException or IOException or UnauthorizedAccessException => Fail(terminal, BadInput, error.Message),
                OutOfMemoryException =>
                    Fail(terminal, NumericalFailure, "Out of memory. Lower grid.cells or space.order."),
                AgFemException => Fail(terminal, NumericalFailure, error.Message),
                _ => Fail(terminal, NumericalFailure, Environment.GetEnvironmentVariable("AGFEM_TRACE") is null
                    ? $"A fault in agfem itself: {error.Message} Set AGFEM_TRACE=1 to see where."
                    : error.ToString()),
            };
        }
    }

    private static int Dispatch(string[] arguments, Terminal terminal)
    {
        var root = new Command("agfem", "Solves a PDE on a shape without meshing it.")
        {
            new System.CommandLine.Help.HelpOption(),
            new VersionOption(),
            NewCommand.Create(terminal),
            SolveCommand.Create(terminal),
            InspectCommand.Create(terminal),
            CompareCommand.Create(terminal),
            StudyCommand.Create(terminal),
        };

        var verbatim = new ParserConfiguration { ResponseFileTokenReplacer = null };
        ParseResult parsed = root.Parse(arguments.Length == 0 ? ["--help"] : arguments, verbatim);
        if (parsed.Action is ParseErrorAction)
            return Fail(terminal, BadInput, Explain(parsed, arguments));
        return parsed.Invoke(new InvocationConfiguration
        {
            Output = terminal.Output,
            Error = terminal.Error,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        });
    }

    private static string Explain(ParseResult parsed, string[] arguments)
    {
        Command command = parsed.CommandResult.Command;
        string[] options = [.. command.Options.Select(option => option.Name)];

        // A misspelt option before the case is taken for the case, which leaves the case itself unmatched.
        string? unknown = parsed.UnmatchedTokens.Count == 0 ? null
            : arguments.FirstOrDefault(
                word => word.StartsWith("--", StringComparison.Ordinal) && !options.Contains(word.Split('=')[0]))
                ?? parsed.UnmatchedTokens[0];
        string cause = unknown switch
        {
            null => parsed.Errors[0].Message,
            ['-', ..] => $"Unknown option {Names.Quote(unknown)}. {Names.Suggest(unknown, options)}",
            _ when command.Subcommands.Count > 0 =>
                $"Unknown command {Names.Quote(unknown)}. "
                + $"{Names.Suggest(unknown, command.Subcommands.Select(c => c.Name))}",
            _ => $"{Names.Quote(unknown)} is one argument too many. Quote a path or a setting that has spaces.",
        };
        return $"{cause} See agfem {(command.Name == "agfem" ? "" : command.Name + " ")}--help.";
    }

    private static int Fail(Terminal terminal, int code, string message)
    {
        terminal.Error.WriteLine($"error: {Terminal.Harmless(message)}");
        return code;
    }
}
