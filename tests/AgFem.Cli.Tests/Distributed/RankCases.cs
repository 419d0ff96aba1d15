using AgFem.Distributed;
using AgFem.Tests;

namespace AgFem.Cli.Tests.Distributed;

/// <summary>Small problems that are awkward to distribute, by name.</summary>
internal static class RankCases
{
    private static readonly SolverSettings Iterative = new() { Type = SolverKind.Iterative };

    public static Dictionary<string, Func<Problem>> Sound { get; } = new()
    {
        ["trunk"] = () => Ball(new() { Order = 3 }),
        ["modal"] = () => Ball(new() { Order = 2, Basis = BasisKind.Modal }),
        ["lagrange"] = () => Ball(new() { Order = 2, Basis = BasisKind.Lagrange }),
        ["elasticity"] = () => Plate(new() { Order = 4 }),
        ["lagrange elasticity"] = () => Plate(new() { Order = 3, Basis = BasisKind.Lagrange }),
        ["weak"] = () => Plate(new() { Order = 3, Aggregation = AggregationKind.Weak }),
        ["subdivided"] = () => Plate(new() { Order = 2, Quadrature = QuadratureKind.Subdivided }),
        ["direct"] = () => Plate(new() { Order = 3 }) with { Solver = new() { Type = SolverKind.Direct } },
        ["dealii"] = () => Plate(new() { Order = 3 }) with { Solver = new() { Assembly = AssemblyKind.Dealii } },
        ["condensed"] = () => Plate(new() { Order = 4, Basis = BasisKind.Modal }) with
        {
            Solver = Iterative with { Condense = true },
        },
        ["stl"] = () => CaseFile.Load(Workspace.Example("bracket.toml"), "grid.cells=10", "space.order=2").Problem with
        {
            Solver = Iterative,
        },
        ["thin wall"] = () => Smooth(Shape.Box([0, 0, 0], [10, 6, 0.2]).Rotated([1, 2, 0.5], 25), 12, "x * y + sin(z)"),
        ["wider than the halo"] = () =>
            Smooth(Shape.Ball([0, 0], 1) - Shape.Ball([0.02, 0], 0.96), 200, "sin(3 * x) * y"),
        ["slivers"] = () => Smooth(Shape.Box([0, 0.9999], [16.0001, 15.0001]), 17, "sin(x) * cos(y)") with
        {
            Grid = new(17) { Min = [0, 0], Max = [17, 17] },
        },
        ["strip"] = () => new Problem(Shape.Box([-1, -1], [8.00000001, 9]))
        {
            Grid = new(16, 8) { Min = [0, 0], Max = [16, 8] },
            Space = new() { Order = 3, Roots = RootRule.Interior },
            Physics = new Poisson { Source = 1 },
            Boundaries = [Boundary.On("grid.xmin", "grid.ymin", "grid.ymax").Value(0)],
        },
        ["far root"] = () => Fin(),
        ["one cell"] = () => Smooth(Shape.Ball([0, 0], 1), 1, "x^3") with { Solver = new() },
        ["few cells"] = () => Plate(new() { Order = 3 }) with { Grid = new(2) },
        ["floating bodies"] = () => new Problem(TwoBodies())
        {
            Grid = new(24),
            Physics = new Poisson { Exact = "sin(x) * exp(y / 2)" },
            Boundaries = [Boundary.All.Flux(BoundaryValue.Exact)],
            Solver = Iterative,
        },
        ["adaptive"] = () => Plate(new() { Order = 2 }) with
        {
            Adapt = new(0.02),
            Solver = new() { Type = SolverKind.Direct },
        },
        ["graded"] = () => Plate(new() { Order = 3 }) with
        {
            Refinements =
                [Refinement.In(Shape.Ball([67, 0], 2), 0.1), Refinement.On(Boundary.All.Where("y > 72 and y < 99"), 1)],
        },
        ["graded ball"] = () => Ball(new() { Order = 2, Basis = BasisKind.Lagrange }) with
        {
            Grid = new(5),
            Refinements = [Refinement.In(Shape.Ball([0.6, 0, 0.8], 0.05), 0.05)],
        },
        ["regions"] = () => Plate(new() { Order = 2 }) with
        {
            Regions =
            [
                Region.Where("y > 50") with { Young = 7000 },
                Region.In(Shape.Ball([30, 45], 17)) with { Young = 1e6 },
                Region.In(Shape.Ball([75, 75], 9)) with { BodyForce = [0, -30] },
            ],
            Refinements = [Refinement.In(Shape.Ball([80, 51], 0.5), 1)],
        },
        ["transport"] = () => Smooth(Shape.Ball([0, 0], 1), 10, "sin(2 * x) * y") with
        {
            Physics = new Poisson
            {
                ConductivityMatrix = [[2, "x / 2"], ["x / 2", 1]],
                Velocity = ["70 + 9 * y", "5 * x"],
                Source = 1,
            },
            Regions = [Region.Where("x + y > 0.3") with { Conductivity = 5, Reaction = -20 }],
            Boundaries = [Boundary.All.Value("y")],
            Solver = new(),
        },
        ["stiff spring"] = () => Plate(new()) with
        {
            Boundaries = [Boundary.All.Where("y < 40").Spring(1e15, 1e3), Boundary.On("plate.ymax").Force(0, 45000)],
        },
        ["gap"] = () => Smooth(Shape.Box([0, 0], [4, 1]) - Shape.Box([1, 0.54], [5, 0.56]), 40, "x * y^3"),
        ["graded rings"] = () => Smooth(
            Shape.Ball([0, 0], 1) - (Shape.Ball([0, 0], 0.7) - Shape.Ball([0, 0], 0.69)), 14, "x * y^3") with
        {
            Refinements = [Refinement.In(Shape.Box([-1, -0.05], [1, 0.05]), 0.04)],
        },
        ["small holes"] = () => Smooth(
            Enumerable.Range(1, 7)
                .Aggregate(Shape.Box([0, 0], [8, 8]), (part, i) => part - Shape.Ball([i + 0.9, 3.9], 0.05)),
            8,
            "x * y^3"),
    };

    /// <summary>Each must end in the same error on all ranks.</summary>
    public static Dictionary<string, Func<Problem>> Faulty { get; } = new()
    {
        ["bad data in a corner"] = () => Plate(new()) with
        {
            Physics = new Poisson { Source = "sqrt(195 - x - y)" },
            Boundaries = [Boundary.All.Value(0)],
        },
        ["lambda that throws in a corner"] = () => Plate(new()) with
        {
            Physics = new Poisson
            {
                Source = Field.From((x, y) => x + y > 195 ? throw new IOException("No table.") : 1),
            },
            Boundaries = [Boundary.All.Value(0)],
        },
        ["free rotation"] = () => Plate(new()) with
        {
            Boundaries = [Boundary.On("plate.ymax").Hold(x: 0), Boundary.On("plate.xmin").Hold(y: 0)],
        },
        ["unbalanced body"] = () => new Problem(TwoBodies())
        {
            Physics = new Poisson { Source = 1 },
            Boundaries = [Boundary.On("disk").Value(0)],
        },
        ["empty selection"] = () => Plate(new()) with { Boundaries = [Boundary.All.Where("x < -1").Hold(x: 0)] },
        ["probe outside"] = () => Plate(new()) with { Probes = [[99, 1]] },
        ["no root"] = () => Fin() with { Domain = Blade() },
    };

    /// <summary>Each is sound on one rank only.</summary>
    public static Dictionary<string, Func<Problem>> Refused { get; } = new()
    {
        ["spectrum"] = () => Plate(new()) with { Grid = new(4), Solver = new() { Spectrum = true } },
        ["different data"] = () => Smooth(Shape.Ball([0, 0], 1), 4, $"x + {Ranks.World.Rank}"),
        ["different shapes"] = () =>
            Smooth(Shape.Box([0, 0], [4, 4]) - Shape.Ball([2, 2], 1.3 + (0.01 * Ranks.World.Rank)), 8, "x"),
    };

    private static Problem Smooth(Shape shape, int cells, string exact) => new(shape)
    {
        Grid = new(cells),
        Space = new() { Order = 2 },
        Physics = new Poisson { Exact = exact },
        Boundaries = [Boundary.All.Value(BoundaryValue.Exact)],
        Solver = Iterative,
    };

    private static Problem Ball(SpaceSettings space) =>
        Smooth(Shape.Ball([0, 0, 0], 1), 9, "sin(2 * x) * cos(y) * exp(z)") with
        {
            Space = space,
            Probes = [[0, 0, 0], [0.6, 0, 0.8]],
        };

    private static Problem Plate(SpaceSettings space) =>
        new(Shape.Box([0, 0], [100, 100]).Named("plate") - Shape.Ball([100, 0], 33) - Shape.Ball([48, 52], 21))
        {
            Grid = new(20) { Min = [0, 0], Max = [100, 100] },
            Space = space,
            Physics = new Elasticity(206900, 0.29) { Model = PlaneModel.PlaneStrain },
            Boundaries =
            [
                Boundary.On("plate.ymin").Hold(y: 0),
                Boundary.On("plate.xmax").Hold(x: "1e-4 * y"),
                Boundary.On("plate.ymax").Where("x > 12").Force(0, 45000),
            ],
            Probes = [[67, 0], [50, 100]],
            Solver = Iterative,
        };

    /// <summary>The only interior cells are at one end, so one aggregate runs through all ranks.</summary>
    private static Problem Fin() => Smooth(Shape.Box([0, 0], [2, 2]) + Blade(), 1, "x * y") with
    {
        Grid = new(40, 2) { Min = [0, 0], Max = [40, 2] },
        Space = new() { Order = 1, Roots = RootRule.Interior },
    };

    private static Shape Blade() => Shape.Box([0, 0.2], [39.5, 0.7]);

    private static Shape TwoBodies() =>
        Shape.Ball([0, 0], 0.8).Named("disk") + (Shape.Ball([0, 0], 2) - Shape.Ball([0.1, 0], 1.4));
}
