using AgFem.Distributed;
using AgFem.Equations;
using AgFem.Grids;
using AgFem.Mesh;

namespace AgFem.Checks;

/// <summary>
/// Refuses ranks that were given different problems, as far as that shows. Delegates are not compared.
/// </summary>
internal static class SameProblem
{
    public static void Check(Problem problem, Equation? equation, CartesianGrid grid, Ranks ranks)
    {
        if (!ranks.AreSeveral)
            return;
        Field?[] data = equation is null ? [] :
        [
            .. equation.Material, .. equation.Load, .. equation.Exact ?? [],
            .. equation.Weight, equation.Heating?.Strain,
            .. equation.Boundaries.SelectMany(terms => terms.Fields),
        ];
        object?[] facts =
        [
            .. grid.Box.Min.ToArray(3), .. grid.Box.Max.ToArray(3), grid.Counts, problem.Space, problem.Solver,
            problem.Analysis, equation?.IsPlaneStress, .. problem.Boundaries, .. problem.Refinements,
            .. problem.Regions,
            .. (equation?.Boundaries ?? []).Select(terms => (terms.Moment, terms.Through)),
            .. problem.Probes.SelectMany(point => point),
            .. data.Select(field => field?.Expression?.Evaluate(grid.Box.Min + (0.371 * grid.Box.Size))),
        ];
        Check(facts, ranks);
    }

    public static void Check(object?[] facts, Ranks ranks)
    {
        if (!ranks.AreSeveral)
            return;

        // The FNV-1a hash, since that of a string differs from process to process.
        ulong hash = string.Join('\n', facts).Aggregate(14695981039346656037, (sum, c) => (sum ^ c) * 1099511628211);
        if (ranks.Gather([hash]).Any(other => other != hash))
            throw ElementMesh.DifferentProblems();
    }
}
