using ScottPlot;
using ScottPlot.TickGenerators;

namespace AgFem.Benchmarks;

/// <summary>Error against time on the ball, for both programs on one core.</summary>
internal static class Race
{
    private const double Goal = 1e-5;
    private const string Ours = "AgFemInterop", Theirs = "CutFEM in deal.II";

    public static void Run()
    {
        Table.Start("Error against time, one core", "Program", "Order", "Cells", "Unknowns", "Iterations", "L2 error",
            "Seconds", "MB");
        List<Entry> entries =
        [
            .. new[] { 16, 28, 48, 88 }.Select(cells => Baseline(2, cells, "amg")),
            .. new[] { 8, 12, 16 }.Select(cells => Baseline(3, cells, "mumps")),
            .. new[] { 16, 28, 48 }.Select(cells => Own(2, cells)),
            .. new[] { 12, 20, 36 }.Select(cells => Own(3, cells)),
            .. new[] { 12, 20, 32 }.Select(cells => Own(4, cells)),
            .. new[] { 10, 14, 16, 24 }.Select(cells => Own(5, cells)),
        ];

        Entry Best(string program) => entries.Where(entry => entry.Program == program && entry.Error < Goal)
            .MinBy(entry => entry.Outcome.Seconds);
        (Outcome ours, Outcome theirs) = (Best(Ours).Outcome, Best(Theirs).Outcome);
        Table.Verdict($"To {Goal:0e0}: {theirs.Seconds / ours.Seconds:F1} times faster", "100",
            theirs.Seconds >= 100 * ours.Seconds);
        Table.Verdict(
            $"Memory: 1/{theirs.Bytes / ours.Bytes:F1} of the baseline's", "1/5", theirs.Bytes >= 5 * ours.Bytes);
        Draw(entries, Path.Combine(Runner.Results, "error-against-time.png"));
    }

    private static Entry Baseline(int order, int cells, string solver)
    {
        Outcome outcome = Runner.Baseline("cutfem", cells, order, solver);
        return Printed(new Entry(Theirs, order, outcome["l2_relative"], outcome), cells, outcome["iterations"]);
    }

    private static Entry Own(int order, int cells)
    {
        Outcome outcome = Runner.Ball(order, cells);
        return Printed(
            new Entry(Ours, order, outcome["errors.l2_relative"], outcome), cells, outcome["solver.iterations"]);
    }

    private static Entry Printed(Entry entry, int cells, double iterations)
    {
        Outcome run = entry.Outcome;
        Table.Row(entry.Program, $"{entry.Order}", $"{cells}", $"{run["dofs"]:N0}", $"{iterations}",
            $"{entry.Error:0.0e0}", $"{run.Seconds:F2}", $"{run.Bytes / 1e6:F0}");
        return entry;
    }

    private static void Draw(List<Entry> entries, string path)
    {
        using var plot = new Plot();
        foreach (IGrouping<(string Program, int Order), Entry> line in entries.GroupBy(
            entry => (entry.Program, entry.Order)))
        {
            ScottPlot.Plottables.Scatter scatter = plot.Add.Scatter(
                line.Select(entry => new Coordinates(Math.Log10(entry.Outcome.Seconds), Math.Log10(entry.Error)))
                    .ToArray());
            scatter.LegendText = $"{line.Key.Program}, order {line.Key.Order}";
            scatter.Color = new ScottPlot.Palettes.Category10().GetColor(line.Key.Order - 2);
            (scatter.LineWidth, scatter.MarkerSize) = (2, 7);
            if (line.Key.Program == Theirs)
                (scatter.LinePattern, scatter.MarkerShape) = (LinePattern.DenselyDashed, MarkerShape.OpenSquare);
        }

        static NumericAutomatic Decades(Func<double, string> label) =>
            new() { IntegerTicksOnly = true, MinorTickGenerator = new LogMinorTickGenerator(), LabelFormatter = label };
        plot.Add.HorizontalLine(Math.Log10(Goal), 1, Colors.Gray, LinePattern.Dotted);
        plot.Axes.Bottom.TickGenerator = Decades(x => $"{Math.Pow(10, x):G6}");
        plot.Axes.Left.TickGenerator = Decades(y => $"1e{y:F0}");
        plot.XLabel("seconds on one core", 14);
        plot.YLabel("relative L2 error", 14);
        plot.ShowLegend(Alignment.UpperRight);
        plot.SavePng(path, 760, 480);
        Console.WriteLine($"\nThe plot is {path}.");
    }

    private sealed record Entry(string Program, int Order, double Error, Outcome Outcome);
}
