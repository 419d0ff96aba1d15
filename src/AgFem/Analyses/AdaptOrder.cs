using AgFem.Checks;

namespace AgFem.Analyses;

/// <summary>Chooses the order of an adaptive run whose problem gives none.</summary>
internal static class AdaptOrder
{
    /// <summary>Under this tolerance, the next order reaches the goals sooner.</summary>
    private const double Tight = 3e-3;

    public static Problem Chosen(Problem problem)
    {
        if (problem.Adapt is not { } settings || problem.Space.IsOrderGiven)
            return problem;

        // A Lagrangian basis and an unaggregated space lose too many digits at higher orders.
        if (problem.Space is { Basis: BasisKind.Lagrange } or { Aggregation: AggregationKind.None })
            return problem;
        int order = problem.Domain.Dimension == 2
            ? (settings.Tolerance < Tight ? 4 : 3)
            : (settings.Tolerance < Tight || settings.Goals != AdaptGoals.Energy ? 3 : 2);
        return problem with { Space = problem.Space with { Order = Math.Max(order, LeastOrder(problem)) } };
    }

    /// <summary>Refinement mends locking too, but at many times the cost.</summary>
    private static int LeastOrder(Problem problem)
    {
        if (problem.Physics is not Elasticity { Model: not PlaneModel.PlaneStress } solid)
            return 1;
        return problem.Regions.Select(region => region.PoissonRatio).Append(solid.PoissonRatio).Max(
            ratio => ratio?.Expression is { } formula && formula.TryGetConstant(out double constant)
                ? Locking.LeastOrder(constant)
                : 1);
    }
}
