namespace AgFem.Tests.Discretization;

public class RefinementTests
{
    [Test]
    public void GradedGrid_PassesThePatchTest([Values] BasisKind basis, [Values(2, 3)] int dimension)
    {
        double[] All(double value) => [.. Enumerable.Repeat(value, dimension)];
        Field[] exact = ["(x + 2*y)^2", "x * y - y^2", "z * (x - y)"];
        using Solution solution = new Problem(Shape.Box(All(0), All(1)) - Shape.Ball(All(0.13), 0.33))
        {
            Grid = new(dimension == 2 ? 5 : 3),
            Space = new() { Order = 2, Basis = basis },
            Physics = new Elasticity(1, 0.3)
            {
                Exact = exact[..dimension],
                Model = dimension == 2 ? PlaneModel.PlaneStrain : null,
            },
            Boundaries = [Boundary.All.Traction("exact"), Boundary.All.Where("x < 0.6").Displacement("exact")],
            Refinements = [Refinement.In(Shape.Ball([0.46, .. All(0.02)[1..]], 0.01), dimension == 2 ? 0.01 : 0.1)],
        }.Solve();

        Assert.That(solution.Discretization.Mesh.Tree.Levels, Is.GreaterThan(2));
        Assert.That(solution.Errors.H1Relative, Is.LessThan(1e-7));
    }

    [Test]
    public void SmallHole_TriplesTheStressOnceItIsRefined()
    {
        using Solution solution = CaseFile.Parse(SmallHole, "refine.0.on=hole", "refine.0.size=0.05").Problem.Solve();

        Assert.That(solution.Probes[0].Stress.XX, Is.EqualTo(3).Within(0.5).Percent);
        Assert.That(solution.Boundaries[0].Resultant[0], Is.EqualTo(-100).Within(1e-6));
    }

    [Test]
    public void PointRefinedThroughTwentyLevels_StillSolves(
        [Values(SolverKind.Direct, SolverKind.Iterative)] SolverKind solver)
    {
        // The corner's singular solution, r^(2/3) sin(2 theta / 3), is known closely where cells are a millionth of the
        // rest.
        const string Exact = "(x^2 + y^2)^(1/3) * sin(2/3 * (atan2(-x - y, x - y) + 3*pi/4))";
        Shape ell = Shape.Box([-1, -1], [1, 1]) - Shape.Box([-2, 0], [0, 2]).Named("corner");
        using Solution solution = new Problem(ell)
        {
            Grid = new(7),
            Space = new() { Order = 3 },
            Solver = new() { Type = solver },
            Physics = new Poisson(),
            Boundaries = [Boundary.All.Value(Exact), Boundary.On("corner").Value(0)],
            Refinements = [Refinement.In(Shape.Ball([0, 0], 1e-6), 2.0 / 7 / (1 << 20))],
        }.Solve();

        Assert.That(solution.Discretization.Mesh.Tree.Levels, Is.EqualTo(21));
        Assert.That(solution.At(1e-5, -1e-5).Value[0], Is.EqualTo(Math.Cbrt(2e-10)).Within(0.1).Percent);
    }

    [TestCase("refine.0.on=hol", "refine.0.size=1", "refine[0].on", "hole")]
    [TestCase("refine.0.on=hole", "refine.0.size=0", "refine[0].size", "positive")]
    [TestCase("refine.0.on=hole", "refine.0.size=1e-14", "refine[0].size", "The least is")]
    [TestCase("refine.0.in=hole - plate", "refine.0.size=1", "refine[0].in", "meets no cell")]
    [TestCase("refine.0.where=x > 200", "refine.0.size=1", "refine[0].on", "matches nothing")]
    public void WrongEntry_IsRefusedByItsKey(string place, string size, string key, string words)
    {
        var error = Assert.Throws<InputException>(
            () => CaseFile.Parse(SmallHole, place, size).Run(problem => problem.Inspect()));

        Assert.That(error.Key, Is.EqualTo(key));
        Assert.That(error.Message, Does.Contain(words));
    }

    private const string SmallHole = """
        domain = "plate - hole"
        shapes.plate = { type = "box", min = [0, 0], max = [100, 100] }
        shapes.hole = { type = "ball", center = [41, 53], radius = 0.5 }
        grid.cells = 8
        space.order = 4
        physics = { type = "elasticity", young = 1000, poisson_ratio = 0.3, model = "plane-stress" }
        output.probes = [[41, 53.5]]
        boundary = [
          { on = "plate.xmin", displacement = { x = 0 } },
          { on = "plate.ymin", displacement = { y = 0 } },
          { on = "plate.xmax", traction = [1, 0] },
        ]
        """;
}
