using AgFem.Constraints;
using MathNet.Numerics.LinearAlgebra;

namespace AgFem.Cli.Studies;

/// <summary>The experiments on what the extension does to the matrix, on model aggregates.</summary>
internal static class SpectralStudies
{
    public static Study Conditioning { get; } = new(
        "conditioning",
        "Mass and stiffness conditioning against the size of an aggregate, on the rod and the block.",
        full => [new Figure(
            "conditioning",
            new Quantity("size", "aggregate size / root size"),
            [new Quantity("mass", "condition number of the mass matrix"), new Quantity("stiffness", "condition number of the stiffness matrix")],
            from dimension in Enumerable.Range(1, 2)
            from basis in new (string Name, BasisKind Kind)[] { ("Lagrangian", BasisKind.Lagrange), ("modal", BasisKind.Modal) }
            from order in Enumerable.Range(1, 5)
            from size in Enumerable.Range(1, full ? 16 : 8)
            select new Trial(dimension == 1 ? "1D rod" : "2D block", basis.Name, order, size, _ =>
            {
                var block = BlockExperiment.OneAggregate(dimension, size, new SpaceOptions(order) { Basis = basis.Kind });
                return [ConditionOf(block.Mass), ConditionOf(block.Stiffness)];
            }))]);

    public static Study Eigenextrema { get; } = new(
        "eigenextrema",
        "Extreme eigenvalues against h and m, for almost empty and almost full cut cells.",
        full =>
        {
            Quantity[] extremes = [new("min", "smallest eigenvalue", HasRate: true), new("max", "largest eigenvalue")];
            int[] cells = full ? [4, 8, 16, 32, 64, 128] : [4, 8, 16, 32];
            return [
                new Figure("eigenextrema-h", Quantity.Cells, extremes, cells.SelectMany(count => Strips(count, 4, count))),
                new Figure("eigenextrema-m", Quantity.Order, extremes, Enumerable.Range(1, full ? 8 : 6).SelectMany(order => Strips(8, order, order)))];
        });

    public static Study Extrapolation { get; } = new(
        "extrapolation",
        "Elasticity on one aggregate that reaches ever farther from its root, in 2D and 3D.",
        full => [new Figure(
            "extrapolation",
            new Quantity("distance", "aggregate size / root size"),
            [Quantity.L2, Quantity.H1, Quantity.Condition],
            from dimension in Enumerable.Range(2, 2)
            from basis in PaperModels.Bases
            from order in Enumerable.Range(1, dimension == 2 || full ? 5 : 3)
            from distance in full ? Enumerable.Range(1, 8) : [1, 2, 3, 4, 6, 8]
            select new Trial($"{dimension}D", basis.Name, order, distance, bench =>
            {
                Problem spike = PaperModels.Elasticity(Spike(dimension, distance), 8, order, basis.Basis, power: 1);
                return bench.ErrorsAndCondition(spike with { Space = spike.Space with { Roots = RootRule.Interior } });
            }))]);

    /// <summary>The 2-norm condition number, or NaN where it is beyond double precision.</summary>
    private static double ConditionOf(double[,] matrix) =>
        CreateMatrix.DenseOfArray(matrix).ConditionNumber() is var condition && condition < 1e15 ? condition : double.NaN;

    /// <summary>The cell at the origin, with its far corner drawn out along the diagonal.</summary>
    private static Shape Spike(int dimension, int distance) => Shape.Hull([.. Enumerable.Range(0, 1 << dimension).Select(corner =>
        Enumerable.Range(0, dimension).Select(axis => (corner == (1 << dimension) - 1 ? distance : (corner >> axis) & 1) / 8.0).ToArray())]);

    /// <summary>The unit square and one more column of cut cells, beside the square alone, which the grid fits.</summary>
    private static IEnumerable<Trial> Strips(int cells, int order, double x) =>
        from fill in new (string Name, double Share)[] { ("almost empty", 1e-8), ("almost full", 1 - 1e-8) }
        from method in new (string Name, BasisKind Basis, BoxKind Boxes, bool IsCut)[]
        {
            ("Lagrangian", BasisKind.Lagrange, BoxKind.Physical, true),
            ("trunk modal", BasisKind.Trunk, BoxKind.Physical, true),
            ("trunk modal, active boxes", BasisKind.Trunk, BoxKind.Active, true),
            ("Lagrangian, body-fitted", BasisKind.Lagrange, BoxKind.Physical, false),
            ("trunk modal, body-fitted", BasisKind.Trunk, BoxKind.Physical, false),
        }
        select new Trial(fill.Name, method.Name, order, x, bench => bench.Solve(
            new Problem(Shape.Box([0, 0], [1 + (method.IsCut ? fill.Share / cells : 0), 1]))
            {
                Grid = new(2 * cells, cells) { Min = [0, 0], Max = [2, 1] },
                Space = new() { Order = order, Basis = method.Basis, Boxes = method.Boxes, Roots = RootRule.Interior },
                Solver = new() { Type = SolverKind.Direct, Spectrum = true },
                Physics = new Poisson { Source = 1 },
                Boundaries = [Boundary.On("grid.xmin", "grid.ymin", "grid.ymax").Value(0)],
            },
            solution => [solution.Spectrum!.Min, solution.Spectrum.Max]));
}
