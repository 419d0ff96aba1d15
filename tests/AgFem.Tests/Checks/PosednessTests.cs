namespace AgFem.Tests.Checks;

public class PosednessTests
{
    private static readonly Shape Square = Shape.Box([0, 0], [2, 1]).Named("a");
    private static readonly Shape Cube = Shape.Box([0, 0, 0], [2, 1, 1]).Named("a");

    private static IEnumerable<TestCaseData> FreeMotions()
    {
        yield return new(Elastic(Square), "nothing holds it");
        yield return new(Elastic(Square, Boundary.On("a.ymin").Hold(y: 0)), "translation along x.");
        yield return new(Elastic(Cube, Boundary.On("a.xmin").Hold(x: 0)), "translation along y or z.");
        yield return new(Elastic(Square, Boundary.On("a.ymax").Hold(x: 0), Boundary.On("a.xmax").Hold(y: 0)),
            "rotation about (2, 1)");
        yield return new(
            Elastic(Cube.Translated(1e5, 1e5, 0), Boundary.On("a.ymin").Hold(x: 0), Boundary.On("a.xmin").Hold(y: 0),
                Boundary.On("a.zmin").Hold(z: 0)),
            "rotation about an axis along z");
        yield return new(
            Elastic(Square + Shape.Ball([4, 0.5], 0.5), Boundary.On("a.xmin").Displacement(0, 0)),
            "one of 2 separate bodies");
        yield return new(
            Elastic(Square, Boundary.On("a.xmin").Displacement(0, 0), Boundary.All.Pressure(1)), "nothing holds it");
    }

    [TestCaseSource(nameof(FreeMotions))]
    public void FreeMotion_IsNamed(Problem problem, string words)
    {
        Assert.That(() =>
            problem.Solve(), Throws.TypeOf<InputException>().With.Message.Contain("rigid").And.Message.Contain(words));
        Assert.That(problem.Inspect().Warnings, Has.Some.Contains(words));
    }

    [Test]
    public void SymmetryPlanes_HoldABodyOfAnySize([Values(1e-6, 1, 1e6)] double scale) => Assert.That(
        Elastic(Cube.Scaled(scale), Boundary.On("a.xmin").Hold(x: 0), Boundary.On("a.ymin").Hold(y: 0),
            Boundary.On("a.zmin").Hold(z: 0))
            .Inspect().Warnings,
        Is.Empty);

    [Test]
    public void TinyClamp_HoldsABody() =>
        Assert.That(
            Elastic(Square, Boundary.On("a.xmin").Where("y < 1e-5").Displacement(0, 0)).Inspect().Warnings, Is.Empty);

    [Test]
    public void UnbalancedFlux_IsRefusedWithItsSum() => Assert.That(
        () => Conduction(Boundary.On("a.xmin").Flux(-1.5)).Solve(),
        Throws.TypeOf<InputException>().With.Message.Contain("unbalanced").And.Message.Contain("0.5"));

    [Test]
    public void ConvectionWithoutTransfer_HoldsNothing() => Assert.That(
        () => Conduction(Boundary.All.Convection(0, 20)).Solve(),
            Throws.TypeOf<InputException>().With.Message.Contain("unbalanced"));

    [Test]
    public void BalancedFlux_IsSolvedWithZeroMean()
    {
        // -u'' = 1 with u'(0) = 2 and u'(2) = 0.
        using Solution solution = Conduction(Boundary.On("a.xmin").Flux(-2)).Solve();
        Assert.That(solution.At(1, 0.3).Value[0], Is.EqualTo(2 - 0.5 - (4.0 / 3)).Within(1e-9));
        Assert.That(solution.Warnings, Has.One.Contains("zero mean"));
    }

    [TestCase(0.499, 2, PlaneModel.PlaneStrain, true)]
    [TestCase(0.499, 4, PlaneModel.PlaneStrain, false)]
    [TestCase(0.3, 1, PlaneModel.PlaneStrain, false)]
    [TestCase(0.499, 1, PlaneModel.PlaneStress, false)]
    public void Locking_IsWarnedOf(double ratio, int order, PlaneModel model, bool warns)
    {
        Problem problem = Elastic(Square, Boundary.All.Displacement(0, 0)) with
        {
            Physics = new Elasticity(1, ratio) { Model = model },
            Space = new() { Order = order },
        };
        Assert.That(problem.Inspect().Warnings.Any(warning => warning.Contains("locking")), Is.EqualTo(warns));
    }

    [Test]
    public void ClippedWall_IsWarnedOfUntilItHasACondition()
    {
        Problem problem = Conduction(Boundary.On("a.xmin").Value(0)) with { Grid = new(4) { Max = [1.5, 1] } };
        Assert.That(problem.Inspect().Warnings, Has.One.Contains("clips the shape at grid.xmax,"));
        Assert.That((problem with { Boundaries = [.. problem.Boundaries, Boundary.On("grid.xmax").Flux(0)] }).Inspect()
            .Warnings, Is.Empty);
    }

    [Test]
    public void LaterCondition_OverridesWhereTheyOverlap()
    {
        Inspection seen = Conduction(
            Boundary.On("a.ymax").Flux(1), Boundary.All.Value(0),
            Boundary.On("a.xmin", "a.ymin").Where("x < 0.7").Flux(1)).Inspect();
        Assert.That(seen.Boundaries.Select(boundary => boundary.Area), Is.EqualTo(new[] { 0, 4.3, 1.7 }).Within(1e-13));
        Assert.That(seen.Warnings, Has.One.Contains("boundary[0], flux on a.ymax, has no effect"));
    }

    [Test]
    public void HiddenFace_MatchesNothing() => Assert.That(
        () => (Conduction(Boundary.On("a.xmax").Value(0)) with { Domain = Square + Shape.Box([1, -1], [3, 2]) })
            .Inspect(),
        Throws.TypeOf<InputException>().With.Message.Contain("matches nothing"));

    private static Problem Elastic(Shape shape, params BoundaryCondition[] conditions) => new(shape)
    {
        Grid = new(5),
        Physics = new Elasticity(1, 0.3) { Model = shape.Dimension == 2 ? PlaneModel.PlaneStress : null },
        Boundaries = conditions,
    };

    private static Problem Conduction(params BoundaryCondition[] conditions) =>
        new(Square) { Grid = new(4), Physics = new Poisson { Source = 1 }, Boundaries = conditions };
}
