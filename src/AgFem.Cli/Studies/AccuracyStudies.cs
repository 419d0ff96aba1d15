using AgFem.Bases;
using AgFem.Mesh;
using static AgFem.Cli.Studies.PaperModels;

namespace AgFem.Cli.Studies;

/// <summary>The experiments on whole solves: quadrature, convergence and the place of the cut.</summary>
internal static class AccuracyStudies
{
    private static readonly int[] Ladder = [4, 6, 9, 13, 19, 28, 42];
    private static readonly Quantity[] Errors = [Quantity.L2, Quantity.H1, Quantity.Condition];
    private static readonly Quantity[] Rates = [.. Errors.Select(quantity => quantity with { HasRate = true })];
    private static readonly Quantity[] Costs = [new("points", "points in all cut cells"), Quantity.L2, Quantity.H1];

    public static Study Quadrature { get; } = new(
        "quadrature",
        "Moment-fitted against sub-triangulated rules: points and errors, on the disk and the cube.",
        full => [new Figure("quadrature", Quantity.Order, Costs, Rules(full))]);

    public static Study Convergence { get; } = new(
        "convergence",
        "Errors and conditioning against h on six geometries, for Poisson and elasticity, in both bases.",
        full =>
            from dimension in Enumerable.Range(2, 2)
            from physics in new[] { "poisson", "elasticity" }
            let trials = Refinements(dimension, physics == "elasticity", full)
            select new Figure($"convergence-{dimension}d-{physics}", Quantity.Cells, Rates, trials));

    public static Study Sensitivity { get; } = new(
        "sensitivity",
        "Errors and conditioning as the shape slides across a cell, beside the unaggregated space.",
        full => [new Figure("sensitivity", new("shift", "shift in cells"), Errors, Slides(full)) { IsSpread = true }]);

    public static Study Weak { get; } = new(
        "weak",
        "Weak against strong aggregation, in both bases.",
        full => [new Figure("weak", Quantity.Cells, Rates, Aggregations(full))]);

    private static IEnumerable<Trial> Rules(bool full) =>
        from model in new (string Name, Shape Shape, int Cells)[] { ("disk", Disk, 12), ("cube", Cube, full ? 12 : 6) }
        from rule in new[] { QuadratureKind.Subdivided, QuadratureKind.MomentFitted }
        from order in Enumerable.Range(1, 5)
        let plain = Poisson(model.Shape, model.Cells, order, BasisKind.Trunk, power: 1)
        let problem = plain with { Space = plain.Space with { Quadrature = rule }, Solver = Bench.Direct }
        let method = rule == QuadratureKind.Subdivided ? "sub-triangulated" : "moment-fitted"
        select new Trial(model.Name, method, order, order, bench => bench.Solve(problem, PointsAndErrors));

    private static double[] PointsAndErrors(Solution solution)
    {
        ElementMesh cuts = solution.Discretization.Mesh;
        double points = Enumerable.Range(0, cuts.Count).Sum(cell => (double)(cuts[cell].Volume?.Count ?? 0));
        return [points, solution.Errors!.L2Relative, solution.Errors.H1Relative];
    }

    private static IEnumerable<Trial> Aggregations(bool full) =>
        from basis in PaperModels.Bases
        from aggregation in new[] { AggregationKind.Weak, AggregationKind.Strong }
        from order in Enumerable.Range(1, 5)
        from cells in Enumerable.Range(0, full ? 5 : 3).Select(level => 8 << level)
        let problem = With(aggregation, Poisson(Disk, cells, order, basis.Basis, order + 1))
        let method = aggregation == AggregationKind.Weak ? "weak" : "strong"
        select new Trial($"disk, {basis.Name}", method, order, cells, bench => bench.ErrorsAndCondition(problem));

    private static Problem With(AggregationKind aggregation, Problem problem) =>
        problem with { Space = problem.Space with { Aggregation = aggregation } };

    private static IEnumerable<Trial> Refinements(int dimension, bool isElastic, bool full) =>
        from model in dimension == 2
            ? new (string Name, Shape Shape)[] { ("disk", Disk), ("square", Square), ("letter G", LetterG) }
            : [("torus", Torus), ("cube", Cube), ("spherical object", SphericalObject)]
        from basis in PaperModels.Bases
        from order in Enumerable.Range(1, 5)
        from cells in dimension == 2
            ? (full ? [16, 32, 64, 128] : [16, 32, 64])
            : Affordable(order, basis.Basis, isElastic, full)
        let problem = !isElastic ? Poisson(model.Shape, cells, order, basis.Basis, order + 1)
        : model.Name == "letter G" ? Clamped(Elasticity(model.Shape, cells, order, basis.Basis, order + 1))
        : Elasticity(model.Shape, cells, order, basis.Basis, order + 1)
        select new Trial(
            model.Name, basis.Name, order, cells,
            bench => bench.ErrorsAndCondition(problem, dimension == 2 || order <= 3));

    /// <summary>The whole shape, held everywhere: for one that has no symmetry to cut along.</summary>
    private static Problem Clamped(Problem problem) => problem with
    {
        Grid = GridOn(problem.Domain.Dimension, problem.Grid.Cells[0]),
        Boundaries = [Boundary.All.Displacement("exact")],
    };

    /// <summary>
    /// The three finest 3D grids within a budget of unknowns. Two very coarse ones stand in where it is tight.
    /// </summary>
    private static int[] Affordable(int order, BasisKind basis, bool isElastic, bool full)
    {
        double perCell =
            (isElastic ? 3 : 2)
            * (basis == BasisKind.Lagrange ? Math.Pow(order, 3) : new CellBasis(basis, 3, order).Count / 4.0);
        int[] cells = [.. Ladder.Where(count => perCell * Math.Pow(count, 3) <= (full ? 4e5 : 1.6e4)).TakeLast(3)];

        // Elasticity takes one orthant. Poisson takes the whole shape, and needs twice the cells for the same h.
        return [.. (cells.Length > 1 ? cells : [3, 4]).Select(count => isElastic ? count : 2 * count)];
    }

    private static IEnumerable<Trial> Slides(bool full) =>
        Slides("square", Square, full ? 48 : 24, [3, 4, 5], full ? 41 : 15)
            .Concat(Slides("torus", Torus.Scaled(0.8), full ? 12 : 9, full ? [2, 3, 4] : [2, 3], full ? 21 : 5));

    private static IEnumerable<Trial> Slides(string name, Shape shape, int cells, int[] orders, int steps) =>
        from method in PaperModels.Bases.Select(basis => (basis.Name, basis.Basis, Aggregation: AggregationKind.Strong))
            .Append((Name: "trunk, unaggregated", Basis: BasisKind.Trunk, Aggregation: AggregationKind.None))
        from order in orders
        from step in Enumerable.Range(0, steps)
        let shift = ((2.0 * step) + 1 - steps) / steps
        let moved = shape.Translated([.. Enumerable.Repeat(shift * 2 / cells, shape.Dimension)])
        let problem = With(method.Aggregation, Poisson(moved, cells, order, method.Basis, power: 1))
        select new Trial(name, method.Name, order, shift, bench => bench.ErrorsAndCondition(problem));
}
