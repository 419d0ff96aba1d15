using System.Text;
using AgFem.Cases;
using static AgFem.Output.Numbers;

namespace AgFem.Cli;

/// <summary>The result as a person reads it.</summary>
internal static class Summary
{
    public static string Line(string label, string text) => $"  {label,-12} {text}\n";

    public static string Of(Inspection result)
    {
        (string volume, string area) = result.Dimension == 2 ? ("area", "length") : ("volume", "area");
        SpaceSettings space = result.Problem.Space;
        Grid grid = result.Grid;
        string levels = result.Levels > 1 ? $", refined to {result.Levels} levels" : "";
        var text = new StringBuilder();
        void Add(string label, string line) => text.Append(Line(label, line));

        Add("domain", $"{result.Dimension}D, {volume} {result.Volume:G10}, boundary {area} {result.Area:G10}");
        Add("grid", $"{string.Join(" x ", grid.Cells)} cells, {Vector(grid.Min!)} to {Vector(grid.Max!)}{levels}");
        Add("cells", $"{result.InteriorCells:N0} interior, {result.CutCells:N0} cut");
        Add("aggregates", $"{result.AggregateCount:N0}, the longest {Count(result.MaxAggregateExtent, "cell")}");
        Add("space", $"order {space.Order}, {Spelling.Of(space.Basis)} basis, {Count(result.Dofs, "unknown")}");
        if (result is Solution solution)
            AddSolved(Add, solution);

        foreach ((int i, BoundaryResult boundary) in result.Boundaries.Index())
        {
            string resultant =
                boundary.Resultant.Count > 0 ? $", resultant {Balanced(boundary.Resultant, result)}" : "";
            resultant += boundary.Moment.Count > 0 ? $", moment {Balanced(boundary.Moment, result)}" : "";
            Add($"boundary {i}", $"{result.Problem.Boundaries[i]}: {area} {boundary.Area:G7}{resultant}");
        }

        foreach ((int i, RegionResult region) in result.Regions.Index())
        {
            string share = result is Solution { Energy: > 0, Modes: [] } solved
                ? $", {region.Energy / solved.Energy:0.0%} of the energy"
                : "";
            Add($"region {i}", $"{result.Problem.Regions[i]}: {volume} {region.Volume:G7}{share}");
        }

        StageSeconds s = result.Seconds;
        string rest = result is Solution
            ? $", assembly {s.Assembly:F2}, solve {s.Solve:F2}, estimate {s.Estimate:F2}, output {s.Output:F2}"
            : "";
        string ranks = result.Ranks > 1 ? $"{result.Ranks} ranks of " : "";
        Add("seconds", $"cut {s.Cut:F2}, space {s.Space:F2}{rest}");
        Add("used", $"{ranks}{Count(result.Threads, "thread")}, {result.PeakMemoryBytes / 1e6:N0} MB");
        return text.ToString();
    }

    private static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    private static string Range(Spectrum spectrum) =>
        $"{spectrum.Min:G7} to {spectrum.Max:G7}, 1-norm condition about {spectrum.ConditionEstimate:G3}";

    private static void AddSolved(Action<string, string> add, Solution solution)
    {
        SolverReport solver = solution.Solver;
        string steps = solver.Type == SolverKind.Iterative ? $", {Count(solver.Iterations, "iteration")}" : "";
        add("assembly", Spelling.Of(solution.Solver.Assembly));
        add("solver", $"{Spelling.Of(solver.Type)}{steps}, residual {solver.Residual:0.0e+00}");
        if (solution.Adapt is { } adapt)
        {
            add("adapt", $"{(adapt.Converged ? "converged" : "stopped short")} in {Count(adapt.Steps.Count, "step")}, "
                + $"error {adapt.Steps[^1].Error:0.0e+00} for a tolerance of {solution.Problem.Adapt!.Tolerance}");
        }

        if (solution.Spectrum is { } condensed)
            add("spectrum", $"condensed: {Range(condensed)}");
        if (solution.FullSpectrum is { } full)
            add("spectrum", $"full: {Range(full)}");
        if (solution.Modes.Count > 0)
        {
            AddModes(add, solution);
            return;
        }

        if (solution.Stepping is { } stepping)
        {
            add("time", $"{solution.History[^1].Time:G7}, after {Count(stepping.Steps, "step")} and "
                + $"{Count(stepping.SetUps, "set-up")}, error {stepping.Error:0.0e+00}");
        }

        add("energy", Earned(solution.Energy, solution.EnergyEstimate));
        if (solution.Errors is { } errors)
        {
            add("L2 error", $"{errors.L2:0.00e+00}, relative {errors.L2Relative:0.00e+00}");
            add("H1 error", $"{errors.H1:0.00e+00}, relative {errors.H1Relative:0.00e+00}");
        }

        foreach ((int i, Probe probe) in solution.Probes.Index())
        {
            string value = Earned(probe.Value, probe.Estimate!.Value);
            string text = probe.Stress is { } stress
                ? $"displacement {value}, von Mises {Earned(stress.VonMises, probe.Estimate.Stress!.Value)}"
                : $"value {value}";
            add($"probe {i}", $"at {Vector(probe.Point)}: {text}");
        }

        AddMaxima(add, solution);
    }

    private static void AddModes(Action<string, string> add, Solution solution)
    {
        if (solution.RigidModes > 0)
            add("rigid", $"{Count(solution.RigidModes, "mode")} of zero frequency, left out");
        foreach ((int i, Mode mode) in solution.Modes.Index())
        {
            add($"mode {i + 1}", $"frequency {Earned(mode.Frequency, mode.Estimate)}, "
                + $"eigenvalue {Earned(mode.Eigenvalue, mode.EigenvalueEstimate)}");
        }
    }

    private static void AddMaxima(Action<string, string> add, Solution solution)
    {
        (string field, string flux) = solution.Equation.IsElasticity ? ("displacement", "von Mises") : ("u", "flux");
        string At(Extreme extreme) =>
            $"{Earned(extreme.Value, extreme.Estimate)} at {Place(extreme.Point, solution.Grid)}";
        add("extremes", solution.Equation.IsElasticity
            ? $"{field} up to {At(solution.Extremes.Max)}"
            : $"{field} from {At(solution.Extremes.Min)} to {At(solution.Extremes.Max)}");
        if (solution.Peak is { } peak)
            add("peak", $"{flux} {Earned(peak.Value, peak.Estimate)} at {Place(peak.Point, solution.Grid)}");
        if (solution.HotSpots.FirstOrDefault(spot => spot.IsSingular) is { } singular)
            add("singular",
                $"{flux} {Rough(singular.Value)} at {Place(singular.Point, solution.Grid)}, and more on a finer grid");
    }
}
