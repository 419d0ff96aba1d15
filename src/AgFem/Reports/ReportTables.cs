using System.Net;
using System.Text;
using AgFem.Cases;
using AgFem.Output;

namespace AgFem.Reports;

/// <summary>The text of a report. Everything passes through <see cref="Text"/>, so no name becomes markup.</summary>
internal sealed class ReportTables
{
    private readonly StringBuilder html = new();

    public static string Text(string text) => WebUtility.HtmlEncode(text);

    public static string Warnings(IReadOnlyList<string> warnings) => warnings.Count == 0
        ? ""
        : "<section class=\"warnings\"><h2>Warnings</h2><ul>"
            + string.Concat(warnings.Select(warning => $"<li>{Text(warning)}</li>")) + "</ul></section>";

    public static string Of(Inspection result, Comparison? comparison, CaseFile? source)
    {
        var tables = new ReportTables();
        if (comparison is not null)
            tables.AddComparison(comparison);
        if (result is Solution solution)
            tables.AddSolution(solution, withProbes: comparison is null);
        tables.AddModel(result);
        tables.AddTimes(result, comparison?.Fitted);
        if (source is not null)
        {
            string settings = string.Concat(source.Settings.Select(setting => $"\n# --set {setting}"));
            string text = Text($"{source.Text.TrimEnd()}\n{settings}");
            tables.AddSection("The case as it was run", $"<pre>{text}</pre>", isWide: true);
        }

        return tables.html.ToString();
    }

    private static string Vector(IReadOnlyList<double> values, double? error = null) =>
        values.Count == 0 ? "" : error is { } known ? Numbers.Earned(values, known) : Numbers.Vector(values);

    private static string Short(double value) => $"{value:0.00e+00}";

    private void Add(string title, string[]? heading, IEnumerable<string[]> rows, bool isWide = false)
    {
        static string Row(string tag, string[] cells) =>
            $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{Text(cell)}</{tag}>"))}</tr>\n";
        string body = string.Concat(rows.Select(row => Row("td", row)));
        if (body.Length > 0)
            AddSection(title, $"<table>\n{(heading is null ? "" : Row("th", heading))}{body}</table>", isWide);
    }

    private void AddSection(string title, string markup, bool isWide) =>
        html.Append($"<section{(isWide ? " class=\"wide\"" : "")}><h2>{Text(title)}</h2>{markup}</section>\n");

    private void AddComparison(Comparison comparison)
    {
        (Solution unfitted, FittedResult fitted, Difference gap) =
            (comparison.Unfitted, comparison.Fitted, comparison.Difference);
        Add("Frequencies", ["", "unfitted", "fitted", "relative difference"],
        [
            .. unfitted.Modes.Count == 0
                ? []
                : new[] { new[] { "Rigid modes", $"{unfitted.RigidModes}", $"{fitted.RigidModes}", "" } },
            .. unfitted.Modes.Zip(fitted.Frequencies, gap.FrequenciesRelative).Select((row, i) =>
                new[] { $"Mode {i + 1}", $"{row.First.Frequency:G10}", $"{row.Second:G10}", Short(row.Third) }),
        ], isWide: true);
        Add(unfitted.Modes.Count > 0 ? "Difference of the first mode" : "Difference", ["", "relative", "absolute"],
        [
            ["L2", Short(gap.L2Relative), Short(gap.L2)],
            ["H1", Short(gap.H1Relative), Short(gap.H1)],
            ["Energy", Short(gap.EnergyRelative), Short(Math.Abs(unfitted.Energy - fitted.Energy))],
            [$"Largest, at {Vector(gap.MaxAt)}", "", Short(gap.Max)],
        ]);
        Add("Side by side", ["", "unfitted", "fitted"],
        [
            ["Energy", $"{unfitted.Energy:G10}", $"{fitted.Energy:G10}"],
            [unfitted.Dimension == 2 ? "Area" : "Volume", $"{unfitted.Volume:G10}", $"{fitted.Volume:G10}"],
            ["Cells", $"{unfitted.InteriorCells + unfitted.CutCells:N0}", $"{fitted.Cells:N0}"],
            ["Unknowns", $"{unfitted.Dofs:N0}", $"{fitted.Dofs:N0}"],
        ]);
        AddProbes(
            unfitted.Probes.Zip(fitted.Probes).SelectMany(
                pair => new[] { (", unfitted", pair.First), (", fitted", pair.Second) }),
            unfitted);
    }

    private void AddProbes(IEnumerable<(string Side, Probe Probe)> probes, Solution solution) => Add(
        "Probes",
        solution.Equation.IsElasticity ? ["at", "displacement", "von Mises stress"] : ["at", "value", "gradient"],
        probes.Select(row => new[]
        {
            Vector(row.Probe.Point) + row.Side,
            Vector(row.Probe.Value, row.Probe.Estimate?.Value),
            row.Probe.Stress is { } stress
                ? Vector([stress.VonMises], row.Probe.Estimate?.Stress)
                : Vector(row.Probe.Gradient, row.Probe.Estimate?.Gradient),
        }),
        isWide: true);

    private void AddSolution(Solution solution, bool withProbes)
    {
        SolverReport solver = solution.Solver;
        List<string[]> rows = solution.Modes.Count > 0
            ? [["Rigid modes, left out", $"{solution.RigidModes}"]]
            : [["Energy", Numbers.Earned(solution.Energy, solution.EnergyEstimate)]];
        if (solution.Stepping is { } stepping)
            rows.AddRange([["Time", $"{solution.History[^1].Time:G7}"], ["Steps in time", $"{stepping.Steps:N0}"]]);
        if (solution.Errors is { } errors)
            rows.AddRange(
                [["Relative L2 error", Short(errors.L2Relative)], ["Relative H1 error", Short(errors.H1Relative)]]);
        string steps = solver.Type == SolverKind.Iterative ? $", {solver.Iterations} iterations" : "";
        rows.Add(["Assembly", Spelling.Of(solution.Solver.Assembly)]);
        rows.Add(["Solver", Spelling.Of(solver.Type) + steps]);
        rows.Add(["Residual", Short(solver.Residual)]);
        if (solution.Spectrum is { } spectrum)
            rows.Add(["Eigenvalues", $"{spectrum.Min:G7} to {spectrum.Max:G7}"]);
        Add("Solution", null, rows);
        Add("Modes", ["", "frequency", "eigenvalue"], solution.Modes.Select((mode, i) => new[]
        {
            $"{i + 1}",
            Numbers.Earned(mode.Frequency, mode.Estimate),
            Numbers.Earned(mode.Eigenvalue, mode.EigenvalueEstimate),
        }));
        if (solution is { Stepping: not null, Probes.Count: > 0 })
            AddSection("History of the probes", HistoryPlot.Of(solution.History), isWide: false);
        if (withProbes && solution.Modes.Count == 0)
            AddProbes(solution.Probes.Select(probe => ("", probe)), solution);
        if (solution.Modes.Count == 0)
            AddMaxima(solution);
        if (solution.Adapt is { } adapt)
            AddSteps(adapt, solution.Problem.Adapt!.Tolerance);
    }

    private void AddMaxima(Solution solution)
    {
        (string field, string flux) =
            solution.Equation.IsElasticity ? ("displacement", "von Mises stress") : ("u", "flux");
        string[] Row(string name, Extreme extreme) =>
            [name, Numbers.Earned(extreme.Value, extreme.Estimate), Numbers.Place(extreme.Point, solution.Grid)];
        Add("Extremes", ["", field, "at"],
            [Row("Lowest", solution.Extremes.Min), Row("Highest", solution.Extremes.Max)]);
        Add("Hot spots", ["", flux, "at"], solution.HotSpots.Select((spot, i) => new[]
        {
            $"{i + 1}{(spot.IsSingular ? ", singular" : ReferenceEquals(spot, solution.Peak) ? ", the peak" : "")}",
            spot.IsSingular ? $"{Numbers.Rough(spot.Value)} and rising" : Numbers.Earned(spot.Value, spot.Estimate),
            Numbers.Place(spot.Point, solution.Grid),
        }));
    }

    private void AddSteps(AdaptReport adapt, double tolerance)
    {
        AddSection("Largest relative error of the goals", ConvergencePlot.Of(adapt.Steps, tolerance), isWide: false);
        Add(
            adapt.Converged ? "Steps, until converged" : "Steps, until a limit",
            ["unknowns", "energy", "peak", "error", "seconds"],
            adapt.Steps.Select(step => new[]
            {
                $"{step.Dofs:N0}",
                Numbers.Earned(step.Energy, step.EnergyEstimate),
                step.Peak is { } peak ? Numbers.Earned(peak.Value, peak.Estimate) : "",
                Short(step.Error),
                $"{step.Seconds:F2}",
            }),
            isWide: true);
    }

    private void AddModel(Inspection result)
    {
        (string volume, string area) = result.Dimension == 2 ? ("Area", "length") : ("Volume", "area");
        SpaceSettings space = result.Problem.Space;
        Add("Model", null,
        [
            [volume, $"{result.Volume:G10}"],
            [$"Boundary {area}", $"{result.Area:G10}"],
            ["Grid", string.Join(" × ", result.Grid.Cells)],
            ["Cells", $"{result.InteriorCells:N0} interior, {result.CutCells:N0} cut"],
            ["Aggregates", $"{result.AggregateCount:N0}, of extent up to {result.MaxAggregateExtent}"],
            ["Space", $"order {space.Order}, {Spelling.Of(space.Basis)} basis"],
            ["Unknowns", $"{result.Dofs:N0}"],
        ]);
        Add(
            "Supports and loads",
            [
                "condition", area, result is Solution ? "resultant" : "",
                result.Boundaries is [{ Moment.Count: > 0 }, ..] ? "moment about the origin" : "",
            ],
            result.Boundaries.Select((boundary, i) => new[]
            {
                $"{result.Problem.Boundaries[i]}", $"{boundary.Area:G7}",
                Numbers.Balanced(boundary.Resultant, result), Numbers.Balanced(boundary.Moment, result),
            }),
            isWide: true);
        Add(
            "Regions",
            ["region", result.Dimension == 2 ? "area" : "volume", result is Solution ? "energy" : ""],
            result.Regions.Select(
                (region, i) => new[] { $"{result.Problem.Regions[i]}", $"{region.Volume:G7}", $"{region.Energy:G4}" }),
            isWide: true);
    }

    private void AddTimes(Inspection result, FittedResult? fitted)
    {
        StageSeconds s = result.Seconds;
        List<(string Phase, double Seconds)> phases = [("Cut", s.Cut), ("Space", s.Space)];
        if (result is Solution)
            phases.AddRange(
                [("Assembly", s.Assembly), ("Solve", s.Solve), ("Estimate", s.Estimate), ("Output", s.Output)]);
        if (fitted is not null)
            phases.AddRange(
                [("Fitted: mesh", fitted.MeshSeconds), (
                    "Fitted: assembly", fitted.AssemblySeconds), ("Fitted: solve", fitted.SolveSeconds)]);
        Add("Time and memory", null,
        [
            .. phases.Select(phase => new[] { phase.Phase, $"{phase.Seconds:F2} s" }),
            ["Threads", $"{result.Threads}" + (result.Ranks > 1 ? $" on each of {result.Ranks} ranks" : "")],
            ["Peak memory", $"{result.PeakMemoryBytes / 1e6:N0} MB"],
        ]);
    }
}
