using AgFem.Equations;
using AgFem.Numerics;

namespace AgFem.Tests.Checks;

public class DataTests
{
    private static readonly Problem Tilted =
        new(Shape.Box([0, 0], [2, 1]).Rotated(20).Translated(1, 1).Named("a")) { Grid = new(7) };

    [Test]
    public void DerivedSource_FollowsAVariableConductivity() => Assert.That(
        EquationBuilder.Build(new Poisson { Conductivity = "1 + x*y", Exact = "x^2" }, [], 2).Load[0].Evaluate(
            new Vec3(2, 3, 0)),
        Is.EqualTo(-(2 + (4 * 2 * 3))));

    [Test]
    public void GivenSource_IsKeptBesideAnExactSolution() => Assert.That(
        EquationBuilder.Build(new Poisson { Source = 7, Exact = "x^2" }, [], 2).Load[0].Evaluate(default),
            Is.EqualTo(7));

    [Test]
    public void EveryExactCondition_PassesThePoissonPatchTest()
    {
        using Solution solution = (Tilted with
        {
            Physics = new Poisson { Conductivity = "1 + x", Exact = "x^2 - x*y + 3" },
            Boundaries = [Boundary.All.Flux("exact"), Boundary.On("a.xmin").Value("exact"),
                Boundary.On("a.ymax").Convection(5, "exact")],
        }).Solve();
        Assert.That(solution.Errors.H1Relative, Is.LessThan(1e-9));
    }

    [Test]
    public void EveryExactCondition_PassesTheElasticPatchTest([Values] PlaneModel model)
    {
        using Solution solution = (Tilted with
        {
            Physics = new Elasticity("10 + y", 0.3) { Model = model, Exact = ["x*y", "x^2 - y"] },
            Boundaries = [Boundary.All.Traction("exact"), Boundary.On("a.xmin").Displacement("exact"),
                Boundary.On("a.ymin").Hold("x*y", "exact")],
        }).Solve();
        Assert.That(solution.Errors.H1Relative, Is.LessThan(1e-9));
    }

    [Test]
    public void TotalForce_IsSpreadOverWhatLaterConditionsLeave()
    {
        using Solution solution = (Tilted with
        {
            Physics = new Elasticity(100, 0.3) { Model = PlaneModel.PlaneStress },
            Boundaries = [Boundary.On("a.ymax", "a.xmax").Force(3, -4),
                Boundary.All.Where("x < 1.2").Displacement(0, 0)],
        }).Solve();
        Assert.That(solution.Boundaries[0].Resultant, Is.EqualTo(new[] { 3, -4 }).Within(1e-10));
        Assert.That(solution.Boundaries[1].Resultant, Is.EqualTo(new[] { -3, 4 }).Within(1e-7));
    }

    [Test]
    public void LambdaPressure_PushesIn()
    {
        using Solution solution = (Tilted with
        {
            Domain = Shape.Box([0, 0], [2, 1]).Named("a"),
            Physics = new Elasticity(100, 0) { Model = PlaneModel.PlaneStress },
            Boundaries = [Boundary.On("a.xmin").Displacement(0, 0),
                Boundary.On("a.xmax").Pressure(Field.From((x, _) => x))],
        }).Solve();
        Assert.That(solution.At(1, 0.5).Stress.XX, Is.EqualTo(-2).Within(1e-9));
    }

    /// <summary>Each source is 1 in the unit disk, and something else just outside it.</summary>
    private static IEnumerable<Field> SourcesThatEndAtTheCircle() =>
    [
        "1 + step(x^2 + y^2 - 1)",
        "sqrt(1 - x^2 - y^2)^2 + x^2 + y^2",
        Field.From((x, y) => (x * x) + (y * y) < 1 ? 1 : double.NaN),
    ];

    [TestCaseSource(nameof(SourcesThatEndAtTheCircle))]
    public void Source_CountsOnlyInsideTheDomain(Field source)
    {
        using Solution solution = new Problem(Shape.Ball([0, 0], 1))
        {
            Grid = new(9),
            Space = new() { Order = 4 },
            Physics = new Poisson { Source = source },
            Boundaries = [Boundary.All.Value(0)],
        }.Solve();
        Assert.That(solution.At(0, 0).Value[0], Is.EqualTo(0.25).Within(1e-8));
    }

    [Test]
    public void LambdaAsExactSolution_IsRefused() => Assert.That(
        () => (Tilted with { Physics = new Poisson { Exact = Field.From((x, _) => x) } }).Inspect(),
        Throws.TypeOf<InputException>().With.Property("Key").EqualTo("physics.exact"));

    [Test]
    public void InfiniteBoundaryValue_IsRefusedWithItsPoint() => Assert.That(
        () => (Tilted with { Physics = new Poisson(), Boundaries = [Boundary.All.Value("log(x - 2)")] }).Solve(),
        Throws.TypeOf<InputException>().With.Message.Contain("boundary[0].value is NaN at ("));
}
