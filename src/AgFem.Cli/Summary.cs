using System.Text;
using AgFem.Cases;

namespace AgFem.Cli;

/// <summary>The result as a person reads it.</summary>
internal static class Summary
{
    public static string Line(string label, string text) => $"  {label,-12} {text}\n";

    public static string Of(Inspection result)
    {
        (string volume, string area) = result.Dimension == 2 ? ("area", "length") : ("volume", "area");
        SpaceSettings space = result.Problem.Space;
        var text = new StringBuilder()
            .Append(Line("domain", $"{result.Dimension}D, {volume} {result.Volume:G10}, boundary {area} {result.Area:G10}"))
            .Append(Line("grid", $"{string.Join(" x ", result.Grid.Cells)} cells, {Vector(result.Grid.Min!)} to {Vector(result.Grid.Max!)}"))
            .Append(Line("cells", $"{result.InteriorCells:N0} interior, {result.CutCells:N0} cut"))
            .Append(Line("aggregates", $"{result.AggregateCount:N0}, the longest {Count(result.MaxAggregateExtent, "cell")}"))
            .Append(Line("space", $"order {space.Order}, {Spelling.Of(space.Basis)} basis, {Count(result.Dofs, "unknown")}"));
        if (result is Solution solution)
            AppendSolved(text, solution);

        foreach ((int i, BoundaryResult boundary) in result.Boundaries.Index())
        {
            string resultant = boundary.Resultant.Count > 0 ? $", resultant {Vector(boundary.Resultant)}" : "";
            text.Append(Line($"boundary {i}", $"{result.Problem.Boundaries[i]}: {area} {boundary.Area:G7}{resultant}"));
        }

        StageSeconds s = result.Seconds;
        string rest = result is Solution ? $", assembly {s.Assembly:F2}, solve {s.Solve:F2}, output {s.Output:F2}" : "";
        string ranks = result.Ranks > 1 ? $"{result.Ranks} ranks of " : "";
        return text
            .Append(Line("seconds", $"cut {s.Cut:F2}, space {s.Space:F2}{rest}"))
            .Append(Line("used", $"{ranks}{Count(result.Threads, "thread")}, {result.PeakMemoryBytes / 1e6:N0} MB"))
            .ToString();
    }

    /// <summary>A number, or several in parentheses. What is rounding beside the largest is shown as 0.</summary>
    public static string Vector(IReadOnlyList<double> values)
    {
        double noise = 1e-12 * values.Max(Math.Abs);
        string[] shown = [.. values.Select(value => Math.Abs(value) <= noise ? "0" : $"{value:G7}")];
        return shown is [var only] ? only : $"({string.Join(", ", shown)})";
    }

    private static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    private static void AppendSolved(StringBuilder text, Solution solution)
    {
        SolverReport solver = solution.Solver;
        string steps = solver.Type == SolverKind.Iterative ? $", {Count(solver.Iterations, "iteration")}" : "";
        text.Append(Line("solver", $"{Spelling.Of(solver.Type)}{steps}, residual {solver.Residual:0.0e+00}"));
        foreach ((string name, Spectrum? spectrum) in new[] { ("condensed", solution.Spectrum), ("full", solution.FullSpectrum) })
        {
            if (spectrum is not null)
                text.Append(Line("spectrum", $"{name}: {spectrum.Min:G7} to {spectrum.Max:G7}, 1-norm condition about {spectrum.ConditionEstimate:G3}"));
        }

        text.Append(Line("energy", $"{solution.Energy:G10}"));
        if (solution.Errors is { } e)
            text.Append(Line("errors", $"L2 {e.L2:0.00e+00} (relative {e.L2Relative:0.00e+00}), H1 {e.H1:0.00e+00} (relative {e.H1Relative:0.00e+00})"));
        foreach ((int i, Probe probe) in solution.Probes.Index())
        {
            string value = probe.Stress is { } stress
                ? $"displacement {Vector(probe.Value)}, von Mises {stress.VonMises:G7}"
                : $"value {Vector(probe.Value)}";
            text.Append(Line($"probe {i}", $"at {Vector(probe.Point)}: {value}"));
        }
    }
}
