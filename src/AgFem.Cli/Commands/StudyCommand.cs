using System.CommandLine;
using System.Text.Json.Nodes;
using AgFem.Cli.Studies;
using AgFem.Output;

namespace AgFem.Cli.Commands;

internal static class StudyCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("study", "Run one of the paper's experiments, or refine a case.")
        {
            Refine(terminal),
        };
        Study[] studies =
        [
            SpectralStudies.Conditioning,
            AccuracyStudies.Quadrature,
            SpectralStudies.Eigenextrema,
            SpectralStudies.Extrapolation,
            AccuracyStudies.Convergence, AccuracyStudies.Sensitivity, AccuracyStudies.Weak, EstimateStudy.Estimates];
        foreach (Study study in studies)
        {
            (var options, Option<bool> full) = (new CommonOptions(), FullOption());
            var experiment = new Command(study.Name, study.Description)
            {
                full,
                options.Json,
                options.Out,
                options.Threads,
            };
            experiment.SetAction(parsed =>
                Run(study.Name, study.Figures(parsed.GetValue(full)), parsed, options, terminal, isOwnCase: false));
            command.Add(experiment);
        }

        return command;
    }

    private static Option<bool> FullOption() =>
        new("--full") { Description = "Run at full size, which can take hours." };

    private static Command Refine(Terminal terminal)
    {
        (var options, Option<bool> full) = (new CommonOptions(), FullOption());
        var inOrder = new Option<bool>("--in-order") { Description = "Raise the order instead of refining the grid." };
        var levels = new Option<string>("--levels")
        {
            Description = "The counts of cells, or the orders, such as 8,16,32.",
            HelpName = "list",
        };
        var command = new Command(
            "refine", "Solve a case on finer grids or at higher orders, and report the observed rates.")
        {
            options.Case, options.Set, inOrder, levels, full, options.Json, options.Out, options.Threads,
        };
        command.SetAction(parsed =>
        {
            var file = CaseFile.Load(parsed.GetRequiredValue(options.Case), parsed.GetValue(options.Set) ?? []);
            int[] chosen = parsed.GetValue(levels) is { } list
                ? ParseLevels(list)
                : ConvergenceStudy.DefaultLevels(file.Problem, parsed.GetValue(inOrder), parsed.GetValue(full));
            return Run(
                file.Name, [ConvergenceStudy.Of(file, parsed.GetValue(inOrder), chosen)], parsed, options, terminal,
                isOwnCase: true);
        });
        return command;
    }

    private static int[] ParseLevels(string list)
    {
        int[] levels = [.. list.Split(',').Select(word => int.TryParse(word, out int level) ? level : 0)];
        return levels.Length > 1 && levels.Prepend(0).Zip(levels).All(pair => pair.First < pair.Second)
            ? levels
            : throw new InputException("--levels takes two or more rising whole numbers, such as 8,16,32.");
    }

    /// <summary>
    /// In an experiment, a solve that breaks down is a finding and is recorded. In a user's own case it is an error.
    /// </summary>
    private static int Run(
        string name, IEnumerable<Figure> figures, ParseResult parsed, CommonOptions options, Terminal terminal,
        bool isOwnCase)
    {
        Distributed.Ranks.World.RequireOne("A study");
        using var folder = new OutputFolder(parsed.GetValue(options.Out) ?? Path.Join("results", name));
        using var progress = new ProgressLine(terminal);
        JsonObject tables = [];
        List<string> lines = [], warnings = [];
        foreach (Figure figure in figures)
        {
            Trial[] trials = [.. figure.Trials];
            List<Outcome> outcomes = [];
            foreach (Trial trial in trials)
            {
                terminal.Cancellation.ThrowIfCancellationRequested();
                progress.Show(
                    Terminal.Harmless(
                        $"{figure.Name} [{outcomes.Count + 1}/{trials.Length}] {trial.Setup}, m = {trial.Order}"));
                var bench = new Bench(parsed.GetValue(options.Threads), terminal.Cancellation);
                try
                {
                    outcomes.Add(new Outcome(trial, trial.Measure(bench), string.Join(' ', bench.Warnings)));
                    warnings.AddRange(
                        isOwnCase ? bench.Warnings.Select(warning => $"At {figure.X.Key} = {trial.X}: {warning}") : []);
                }
                catch (NumericalException failure) when (!isOwnCase)
                {
                    outcomes.Add(new Outcome(trial, [.. figure.Quantities.Select(_ => double.NaN)], failure.Message));
                }
            }

            var table = new StudyTable(figure, outcomes);
            AtomicFile.Write(folder[$"{figure.Name}.csv"], table.Csv());
            AtomicFile.Write(folder[$"{figure.Name}.png"], stream => stream.Write(StudyPlot.Png(figure, outcomes)));
            folder.Publish();
            tables[figure.Name] = table.Json();
            string remark = isOwnCase ? table.Text() : figure.Remark?.Invoke(outcomes) ?? "";
            lines.Add($"{remark}{trials.Length} runs: {folder[figure.Name]}.csv and .png");
        }

        progress.Show(null);
        var result = new JsonObject
        {
            ["tables"] = tables,
            ["warnings"] = new JsonArray([.. warnings.Select(warning => (JsonNode)warning)]),
        };
        terminal.Output.WriteLine(
            parsed.GetValue(options.Json) ? ResultJson.Format(result) : Terminal.Harmless(string.Join('\n', lines)));
        warnings.ForEach(warning => terminal.Error.WriteLine($"warning: {Terminal.Harmless(warning)}"));
        return CommandLine.Done;
    }
}
