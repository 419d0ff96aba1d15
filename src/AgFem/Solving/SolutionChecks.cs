using AgFem.Interop;

namespace AgFem.Solving;

/// <summary>Decides whether a computed solution may be given out, and with which warnings.</summary>
internal static class SolutionChecks
{
    /// <summary>Estimates of the relative error that the linear algebra has left.</summary>
    public const double Notable = 1e-5, Gross = 0.03;

    /// <summary>What to try when the linear algebra fails or loses digits.</summary>
    public static string Advice(Problem problem) => problem switch
    {
        { Space.Aggregation: AggregationKind.None } =>
            "Without aggregation, small cuts make the matrix singular: set space.aggregation = \"strong\".",
        { Physics: Poisson, Solver.Type: SolverKind.Iterative } when HasTransport(problem) =>
            "Anisotropy, advection and reaction can defeat the preconditioner: set solver.type = \"direct\".",
        { Physics: Poisson, Space.Basis: not BasisKind.Lagrange } when HasTransport(problem) =>
            "A negative reaction may be at an eigenvalue, or a body barely held: check the reaction, and that there is "
            + "a value wherever the flow enters.",
        { Solver: { Assembly: AssemblyKind.Dealii, Type: SolverKind.Iterative } } =>
            "Algebraic multigrid knows nothing of aggregates: set solver.type = \"direct\", or solver.assembly = "
            + "\"fast\".",
        { Space: { Basis: BasisKind.Lagrange, Order: > 1 } } =>
            "Set space.basis = \"modal\", which spans the same functions and is far better conditioned.",
        { Space.Roots: var roots } when roots == RootRule.Interior =>
            "Long aggregates magnify rounding: try space.roots = \"auto\".",
        _ => "A part may be very slender or barely held: check the supports, or lower grid.cells or space.order."
            + (problem.Solver.Type == SolverKind.Iterative ? " Or try solver.type = \"direct\"." : ""),
    };

    /// <exception cref="NumericalException">Rounding has destroyed the solution.</exception>
    /// <remarks>A trial that has stopped short of the problem's tolerance is left to its caller to judge.</remarks>
    public static List<string> Judge(
        Problem problem, agfem_solve_report report, agfem_totals totals, bool isTrial = false)
    {
        if (!double.IsFinite(totals.energy))
            throw new NumericalException("The energy is too large to represent. Choose other units.");
        List<string> warnings = [];
        if (report.abandoned_iterations > 0)
        {
            warnings.Add(
                $"The iterative solver gave up at iteration {report.abandoned_iterations}, so the direct solver took "
                + "over. Set solver.type = \"direct\" to save that time.");
        }

        if (isTrial && report.residual > problem.Solver.Tolerance)
            return warnings;

        // The default is often out of reach for a slender part, at no cost. Whoever asks for more wants to know.
        if (report.residual > problem.Solver.Tolerance && problem.Solver.Tolerance < new SolverSettings().Tolerance)
        {
            warnings.Add(FormattableString.Invariant(
                $"solver.tolerance was not met: rounding allows no residual below {report.residual:0e0}."));
        }

        // A loose tolerance asks for an error of its own.
        double asked = Math.Min(report.residual, problem.Solver.Tolerance);
        if (totals.uncertainty <= Math.Max(Notable, 1000 * asked))
            return warnings;
        string loss = FormattableString.Invariant(
            $"Rounding may have changed the solution by {totals.uncertainty:0e0} of its size. {Advice(problem)}");
        return totals.uncertainty < Gross ? [.. warnings, loss] : throw new NumericalException(loss);
    }

    private static bool HasTransport(Problem problem) =>
        problem.Physics is Poisson and not { ConductivityMatrix: null, Velocity: null, Reaction: null }
        || problem.Regions.Any(region => region is not { ConductivityMatrix: null, Velocity: null, Reaction: null });
}
