using System.CommandLine;
using System.Text.Json.Nodes;
using AgFem.Cases;
using AgFem.Cli.Commands;
using AgFem.Distributed;
using AgFem.Output;

namespace AgFem.Cli;

/// <summary>One command's run on one case: the loaded problem, the progress line and the place for results.</summary>
internal sealed class CaseRun : IDisposable
{
    private readonly CommonOptions options;
    private readonly Terminal terminal;

    public CaseRun(ParseResult parsed, CommonOptions options, Terminal terminal)
    {
        (Arguments, this.options, this.terminal) = (parsed, options, terminal);
        (string path, string[] settings) = (parsed.GetRequiredValue(options.Case), parsed.GetValue(options.Set) ?? []);
        Case = PartCases.FormatOf(path) is not { } format ? CaseFile.Load(path, settings)
            : parsed.CommandResult.Command.Name == InspectCommand.Name ? CaseFile.OfPart(path, format, settings)
            : throw new InputException($"'{path}' is a part, not a case. agfem new writes a case for it.");
        Folder = new OutputFolder(parsed.GetValue(options.Out) ?? Path.Join("results", Case.Name));
        Progress = new ProgressLine(terminal);
    }

    public ParseResult Arguments { get; }

    public CaseFile Case { get; }

    public OutputFolder Folder { get; }

    public ProgressLine Progress { get; }

    public CancellationToken Cancellation => terminal.Cancellation;

    /// <summary>Runs a computation on the problem. A complaint about a key gets its file and line.</summary>
    public T Compute<T>(Func<Problem, T> computation) =>
        Case.Run(problem => computation(problem with { Threads = Arguments.GetValue(options.Threads) }));

    /// <summary>Writes the result to a file, and prints it or its summary, and then its warnings.</summary>
    public int Finish(string fileName, JsonObject result, string summary)
    {
        string json = ResultJson.Format(result);
        Ranks.World.Together(() =>
        {
            Cancellation.ThrowIfCancellationRequested();
            if (Ranks.World.IsFirst)
                AtomicFile.Write(Folder[fileName], json + "\n");
        });
        Folder.Publish();
        Progress.Show(null);
        terminal.Output.WriteLine(Arguments.GetValue(options.Json)
            ? json
            : Terminal.Harmless($"{Case.Path}\n{summary}{Summary.Line("results", Folder.Path)}".TrimEnd()));
        foreach (JsonNode? warning in result["warnings"]?.AsArray() ?? [])
            terminal.Error.WriteLine($"warning: {Terminal.Harmless((string)warning!)}");
        return CommandLine.Done;
    }

    public void Dispose()
    {
        Progress.Dispose();
        Folder.Dispose();
    }
}
