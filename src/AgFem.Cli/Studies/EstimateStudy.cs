using System.Globalization;
using ScottPlot;

namespace AgFem.Cli.Studies;

/// <summary>Holds the estimates against the true errors of <see cref="KnownProblems"/>.</summary>
internal static class EstimateStudy
{
    /// <summary>
    /// An estimate is sound when the error is at most so many times as large, and sharp at this ratio.
    /// </summary>
    public const double MostUnder = 3, MostOver = 10;

    /// <summary>An error must be so many times that of the known answer, to be measured.</summary>
    private const double Measurable = 5;

    private const int PanelSide = 400;

    private static readonly (string Key, string Title)[] Numbers =
    [
        ("energy", "energy"), ("value", "value at a probe"), ("flux", "stress or gradient at a probe"),
        ("peak", "peak"),
    ];

    public static Study Estimates { get; } = new(
        "estimates",
        "Estimated against true errors, on problems with known answers.",
        full =>
        [
            new Figure("estimates", Quantity.Cells, [.. Numbers.SelectMany(QuantitiesOf)], Trials(full))
            {
                Draw = Png,
                Remark = Shares,
            },
        ]);

    /// <summary>The true error and the estimate of each number in turn, relative to the number.</summary>
    public static double[] Measure(KnownProblem known, Solution solution)
    {
        double[] Pair(double error, double estimate, double size) => error > Measurable * known.Precision * size
            ? [error / size, estimate / size]
            : [double.NaN, double.NaN];

        double[] none = Pair(0, 0, 0), value = none, flux = none;
        if (solution.Probes is [{ Estimate: { } estimate } probe])
        {
            IReadOnlyList<double> found =
                probe.Stress is { } stress ? [stress.XX, stress.YY, stress.XY] : probe.Gradient;
            value = Pair(Math.Abs(probe.Value[^1] - known.Value), estimate.Value, Math.Abs(known.Value));
            flux = Pair(
                known.Flux.Zip(found, (a, b) => Math.Abs(a - b)).Max(), estimate.Stress ?? estimate.Gradient,
                known.Flux.Max(Math.Abs));
        }

        return
        [
            .. Pair(Math.Abs(solution.Energy - known.Energy), solution.EnergyEstimate, known.Energy), .. value, .. flux,
            .. solution.Peak is { } peak ? Pair(Math.Abs(peak.Value - known.Peak), peak.Estimate, known.Peak) : none,
        ];
    }

    private static Quantity[] QuantitiesOf((string Key, string Title) number) =>
        [new($"{number.Key}_error", "true relative error"), new($"{number.Key}_estimate", "estimate")];

    private static IEnumerable<Trial> Trials(bool full) =>
        from known in KnownProblems.All
        let isFlat = known.Problem.Domain.Dimension == 2
        from order in Enumerable.Range(2, (isFlat ? 3 : 2) + (full ? 1 : 0))
        from growth in new[] { 1, 1.6, 2.7, 4.3 }.Take((isFlat ? 3 : 2) + (full ? 1 : 0))
        let cells = (int)(growth * known.Problem.Grid.Cells[0])
        let problem = known.Problem with { Grid = new(cells), Space = new() { Order = order } }
        select new Trial(
            known.Name, known.Kind, order, cells, bench => bench.Solve(problem, solution => Measure(known, solution)));

    private static Outcome[] Measured(IReadOnlyList<Outcome> outcomes, int number) =>
        [.. outcomes.Where(outcome => double.IsFinite(outcome.Values[2 * number]))];

    private static string Shares(IReadOnlyList<Outcome> outcomes) => string.Concat(Numbers.Select((number, k) =>
    {
        double[] ratios = [.. Measured(outcomes, k).Select(run => run.Values[(2 * k) + 1] / run.Values[2 * k]).Order()];
        return ratios.Length == 0 ? "" : string.Create(
            CultureInfo.InvariantCulture,
            $"{number.Title}: of {ratios.Length} estimates, {ratios.Count(ratio => ratio < 1 / MostUnder)} are under a "
            + $"third of the error and {ratios.Count(ratio => ratio > MostOver)} over ten times it; "
            + $"the least is {ratios[0]:G2} times it, the median {ratios[ratios.Length / 2]:G2}\n");
    }));

    private static byte[] Png(IReadOnlyList<Outcome> outcomes)
    {
        var panels = new Multiplot { Layout = new ScottPlot.MultiplotLayouts.Grid(2, 2) };
        panels.RemovePlot(panels.GetPlot(0));
        for (int number = 0; number < Numbers.Length; number++)
            panels.AddPlot(Panel(outcomes, number));
        using Image image = panels.Render(2 * PanelSide, 2 * PanelSide);
        return image.GetImageBytes(ImageFormat.Png);
    }

    private static Plot Panel(IReadOnlyList<Outcome> outcomes, int number)
    {
        var plot = new Plot();
        plot.Title(Numbers[number].Title, 14);
        plot.XLabel("true relative error", 12);
        plot.YLabel("estimate", 12);
        Outcome[] runs = Measured(outcomes, number);
        double low = Math.Floor(runs.Select(run => Math.Log10(run.Values[2 * number])).Append(-2).Min());
        foreach (double ratio in new[] { 1 / MostUnder, 1, MostOver })
        {
            ScottPlot.Plottables.LinePlot line = plot.Add.Line(low, low + Math.Log10(ratio), 1, 1 + Math.Log10(ratio));
            (line.Color, line.LinePattern) = (Colors.Gray, ratio == 1 ? LinePattern.Solid : LinePattern.Dashed);
        }

        foreach ((int index, string kind) in outcomes.Select(outcome => outcome.Trial.Method).Distinct().Index())
        {
            ScottPlot.Plottables.Scatter points = plot.Add.ScatterPoints(
                runs.Where(run => run.Trial.Method == kind).Select(run => new Coordinates(
                    Math.Log10(run.Values[2 * number]), Math.Log10(run.Values[(2 * number) + 1]))).ToArray(),
                new ScottPlot.Palettes.Category10().GetColor(index));
            points.LegendText = number == 0 ? kind : "";
        }

        plot.Axes.SetLimits(low, 1, low, 1);
        plot.Legend.Alignment = Alignment.LowerRight;
        (plot.Axes.Bottom.TickGenerator, plot.Axes.Left.TickGenerator) =
            (StudyPlot.PowersOfTen(), StudyPlot.PowersOfTen());
        return plot;
    }
}
