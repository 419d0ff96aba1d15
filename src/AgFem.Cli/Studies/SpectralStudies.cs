using AgFem.Spaces;
using MathNet.Numerics.LinearAlgebra;

namespace AgFem.Cli.Studies;

/// <summary>The experiments on what the extension does to the matrix, on model aggregates.</summary>
internal static class SpectralStudies
{
    private static readonly Quantity Size = new("size", "aggregate size / root size");
    private static readonly Quantity[] Errors = [Quantity.L2, Quantity.H1, Quantity.Condition];

    private static readonly Quantity[] Conditions =
        [new("mass", "condition number of the mass"), new("stiffness", "condition number of the stiffness")];

    private static readonly Quantity[] Extremes =
        [new("min", "smallest eigenvalue", HasRate: true), new("max", "largest eigenvalue")];

    public static Study Conditioning { get; } = new(
        "conditioning",
        "Mass and stiffness conditioning against the size of an aggregate, on the rod and the block.",
        full => [new Figure("conditioning", Size, Conditions, Blocks(full))]);

    public static Study Eigenextrema { get; } = new(
        "eigenextrema",
        "Extreme eigenvalues against h and m, for almost empty and almost full cut cells.",
        full => [
            new("eigenextrema-h", Quantity.Cells, Extremes, Sweep(full ? 6 : 4, k => Strips(2 << k, 4, 2 << k))),
            new("eigenextrema-m", Quantity.Order, Extremes, Sweep(full ? 8 : 6, order => Strips(8, order, order)))]);

    public static Study Extrapolation { get; } = new(
        "extrapolation",
        "Elasticity on one aggregate that reaches ever farther from its root, in 2D and 3D.",
        full => [new Figure("extrapolation", Size, Errors, Spikes(full))]);

    private static IEnumerable<Trial> Sweep(int count, Func<int, IEnumerable<Trial>> trials) =>
        Enumerable.Range(1, count).SelectMany(trials);

    private static IEnumerable<Trial> Blocks(bool full) =>
        from dimension in Enumerable.Range(1, 2)
        from basis in new[] { BasisKind.Lagrange, BasisKind.Modal }
        from order in Enumerable.Range(1, 5)
        from size in Enumerable.Range(1, full ? 16 : 8)
        let method = basis == BasisKind.Modal ? "modal" : "Lagrangian"
        select new Trial(dimension == 1 ? "1D rod" : "2D block", method, order, size, _ =>
        {
            var block = BlockExperiment.OneAggregate(dimension, size, new SpaceOptions(order) { Basis = basis });
            return [ConditionOf(block.Mass), ConditionOf(block.Stiffness)];
        });

    private static IEnumerable<Trial> Spikes(bool full) =>
        from dimension in Enumerable.Range(2, 2)
        from basis in PaperModels.Bases
        from order in Enumerable.Range(1, dimension == 2 || full ? 5 : 3)
        from size in full ? Enumerable.Range(1, 8) : [1, 2, 3, 4, 6, 8]
        let spike = PaperModels.Elasticity(Spike(dimension, size), 8, order, basis.Basis, power: 1)
        let problem = spike with { Space = spike.Space with { Roots = RootRule.Interior } }
        select new Trial($"{dimension}D", basis.Name, order, size, bench => bench.ErrorsAndCondition(problem));

    /// <summary>The 2-norm condition number, or NaN where it is beyond double precision.</summary>
    private static double ConditionOf(double[,] matrix) =>
        CreateMatrix.DenseOfArray(matrix).ConditionNumber() is var condition && condition < 1e15
            ? condition
            : double.NaN;

    /// <summary>The cell at the origin, with its far corner drawn out along the diagonal.</summary>
    private static Shape Spike(int dimension, int distance) =>
        Shape.Hull([
            .. Enumerable
                .Range(0, 1 << dimension)
                .Select(corner =>
                    Enumerable
                        .Range(0, dimension)
                        .Select(axis => (corner == (1 << dimension) - 1 ? distance : (corner >> axis) & 1) / 8.0)
                        .ToArray()),
        ]);

    /// <summary>
    /// The unit square and one more column of cut cells, beside the square alone, which the grid fits.
    /// </summary>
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
                Solver = Bench.Direct with { Spectrum = true },
                Physics = new Poisson { Source = 1 },
                Boundaries = [Boundary.On("grid.xmin", "grid.ymin", "grid.ymax").Value(0)],
            },
            solution => [solution.Spectrum!.Min, solution.Spectrum.Max]));
}
