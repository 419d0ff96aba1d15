using System.CommandLine;

namespace AgFem.Cli;

/// <summary>The arguments that the commands share.</summary>
internal sealed class CommonOptions
{
    public Argument<string> Case { get; } = new("case") { Description = "The case file (TOML)." };

    public Option<bool> Json { get; } = new("--json") { Description = "Print the result as JSON, and nothing else." };

    public Option<string> Out { get; } =
        new("--out") { Description = "The folder for results [default: results/NAME].", HelpName = "dir" };

    public Option<int?> Threads { get; } = new("--threads")
    {
        Description = "The count of threads [default: all].",
        HelpName = "n",
        CustomParser = result =>
        {
            if (int.TryParse(result.Tokens[0].Value, out int count) && count is >= 1 and <= Limits.Threads)
                return count;
            result.AddError($"--threads takes a whole number from 1 to {Limits.Threads}.");
            return null;
        },
    };

    public Option<string[]> Set { get; } = new("--set")
    {
        Description = "Change a key of the case, such as space.order=5. Repeatable.",
        HelpName = "key=value",
    };

    /// <summary>
    /// A command that takes a case and these options, and whose action gets them as a <see cref="CaseRun"/>.
    /// </summary>
    public static Command CaseCommand(string name, string description, Terminal terminal, Func<CaseRun, int> action)
    {
        var options = new CommonOptions();
        var command = new Command(name, description)
        {
            options.Case, options.Set, options.Json, options.Out, options.Threads,
        };
        command.SetAction(parsed =>
        {
            using var run = new CaseRun(parsed, options, terminal);
            return action(run);
        });
        return command;
    }
}
