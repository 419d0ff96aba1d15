using AgFem.Core.Tests.Cutting;
using AgFem.Core.Tests.Geometry;
using AgFem.Cutting;
using AgFem.Mesh;

namespace AgFem.Tests.Robustness;

/// <summary>Whole solves on the cuts that break unfitted methods.</summary>
public class AnyCutTests
{
    private static Problem PatchTest(Shape domain, Grid grid, string exact = null) =>
        new(domain)
        {
            Grid = grid,
            Physics = new Poisson
            {
                Exact = exact ?? (domain.Dimension == 2 ? "(x + 2*y)^2 - x + 1" : "(x + 2*y - z)^2 + x + 1"),
            },
            Boundaries = [Boundary.All.Value("exact")],
        };

    private static double Error(Problem problem)
    {
        using Solution solution = problem.Solve();
        return solution.Errors.L2Relative;
    }

    private static double Energy(Problem problem)
    {
        using Solution solution = problem.Solve();
        return solution.Energy;
    }

    [TestCaseSource(typeof(RandomModel), nameof(RandomModel.Seeds))]
    public void RandomModel_PassesThePatchTest(int seed)
    {
        var model = new RandomModel(seed);
        var grid = new Grid(8)
        {
            Min = model.Grid.Box.Min.ToArray(model.Dimension),
            Max = model.Grid.Box.Max.ToArray(model.Dimension),
        };
        Shape domain = new[] { model.A - model.B, model.A + model.B, Shape.Ball(new double[model.Dimension], 1) }
            .Skip(seed / 4 % 2)
            .First(shape =>
                ElementMesh.Build(shape, model.Grid, new CutOptions(1), _ => true).Count > 0);

        using Solution solution = PatchTest(domain, grid).Solve();
        Assert.That(solution.Errors.L2Relative, Is.LessThan(1e-9), model.ToString());
        Assert.That(solution.MaxAggregateExtent, Is.AtMost(5), model.ToString());
    }

    [Test]
    public void Slivers_PassThePatchTest([Values(1e-3, 1e-8, 1e-12, -1e-12)] double share, [Values(2, 3)] int d)
    {
        double[] All(double value) => [.. Enumerable.Repeat(value, d)];
        Assert.That(
            Error(PatchTest(Shape.Box(All(-share), All(3 + share)), new Grid(5) { Min = All(-1), Max = All(4) })),
            Is.LessThan(1e-10));
    }

    [TestCase(1e-6, 0)]
    [TestCase(1e6, 0)]
    [TestCase(1, 1e6)]
    public void SizeAndDistanceFromTheOrigin_DoNotChangeTheError(double size, double distance)
    {
        Problem Scaled(double s, double d) =>
            PatchTest(
                Shape.Ellipsoid([d, d], [s, 0.7 * s]), new Grid(11),
                FormattableString.Invariant($"sin(3 * (x - {d}) / {s}) * exp((y - {d}) / {s})"));
        Assert.That(Error(Scaled(size, distance)), Is.EqualTo(Error(Scaled(1, 0))).Within(1).Percent);
    }

    [Test]
    public void SlidingAShapeAcrossACell_ChangesTheErrorLessThanTenfold([Range(1, 4)] int order, [Values] bool square)
    {
        Shape shape = square ? Shape.Box([-0.7, -0.7], [0.7, 0.7]) : Shape.Ball([0, 0], 0.8);
        double[] errors = [.. Enumerable.Range(0, 50).Select(step => step / 50.0 * 0.1).Select(t => Error(
            PatchTest(shape.Translated(t, t), new Grid(20) { Min = [-1, -1], Max = [1, 1] }, "sin(4*x) * cos(3*y)") with
            {
                Space = new() { Order = order },
            }))];
        Assert.That(errors.Max() / errors.Min(), Is.LessThan(10));
    }

    [Test]
    public void TiltedPlateThinnerThanACell_BendsAsOnAnAlignedGrid()
    {
        Shape plate = Shape.Box([0, 0, 0], [10, 2, 0.2]).Named("plate");
        var aligned = new Problem(plate)
        {
            Grid = new(50, 10, 2),
            Space = new() { Order = 3 },
            Physics = new Elasticity(1000, 0.3),
            Boundaries = [Boundary.On("plate.xmin").Displacement(0, 0, 0), Boundary.On("plate.zmax").Pressure(1e-3)],
        };
        Problem tilted = aligned with { Domain = plate.Rotated([1, 2, 0.5], 25), Grid = new(24) };
        Assert.That(Energy(tilted), Is.EqualTo(Energy(aligned)).Within(1).Percent);
    }

    [Test]
    public void BodiesOneCellApart_DoNotFeelEachOther()
    {
        Shape left = Shape.Box([0, 0], [1.05, 1]).Named("left"), right = Shape.Box([1.16, 0], [2, 1]).Named("right");
        using Solution solution = new Problem(left + right)
        {
            Grid = new(20),
            Physics = new Poisson(),
            Boundaries = [Boundary.On("left.xmin").Value(0), Boundary.On("right.xmax").Value(1)],
        }.Solve();
        Assert.That(
            new[] { solution.At(1.05, 0.5).Value[0], solution.At(1.16, 0.5).Value[0] },
            Is.EqualTo(new[] { 0, 1.0 }).Within(1e-9));
    }

    [Test]
    public void TessellatedBracket_ConvergesToTheCsgOne()
    {
        Shape profile = Shape.Polygon([0, 0], [4, 0], [4, 1], [2, 1], [1, 2], [1, 4], [0, 4]);
        Shape exact = Shape.Extrusion(profile - Shape.Ball([2, 2], 1), 0, 2);
        double EnergyOf(Shape bracket) =>
            Energy(
                new Problem(bracket)
                {
                    Grid = new(9),
                    Physics = new Elasticity(1000, 0.3),
                    Boundaries =
                    [
                        Boundary.All.Where("y >= 4").Displacement(0, 0, 0),
                        Boundary.All.Where("x > 3.7").Force(0, -1, 0),
                    ],
                });

        double limit = EnergyOf(exact);
        double[] errors =
        [
            .. new[] { 4, 8, 16 }.Select(segments =>
                Math.Abs(EnergyOf(StlFiles.ShapeOf(TestSolids.Bracket(segments))) - limit) / limit),
        ];
        Assert.That(new[] { errors[0] / errors[1], errors[1] / errors[2] }, Is.All.EqualTo(4).Within(0.5));
    }
}
