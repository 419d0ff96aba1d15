namespace AgFem.Tests.Solving;

public class LinearSolverTests
{
    private static readonly SolverSettings Direct = new() { Type = SolverKind.Direct };
    private static readonly SolverSettings Iterative = new() { Type = SolverKind.Iterative };

    private static Problem Loaded(int dimension, int cells, int order) => Models.Round(dimension, cells, order) with
    {
        Physics = new Poisson { Source = "1 + x*y" },
        Boundaries = [Boundary.All.Value("x - y^2")],
    };

    private static Problem Cantilever(double thickness, double ratio, Grid grid) =>
        new(Shape.Box([0, 0], [1, thickness]).Named("a"))
        {
            Grid = grid,
            Physics = new Elasticity(1, ratio) { Model = PlaneModel.PlaneStrain },
            Boundaries = [Boundary.On("a.xmin").Displacement(0, 0), Boundary.On("a.xmax").Force(0, 1)],
        };

    private static Problem Bent(Shape box, Grid grid, int order) => new(box.Named("a"))
    {
        Grid = grid,
        Space = new() { Order = order },
        Physics = new Elasticity(1000, 0.3),
        Boundaries = [Boundary.On("a.xmin").Displacement(0, 0, 0), Boundary.On("a.xmax").Force(0, 0, 1)],
    };

    [Test]
    public void EverySolver_GivesTheSameSolution(
        [Values] BasisKind basis, [Values(2, 3)] int dimension, [Values] bool isElastic)
    {
        Problem problem = Models.Round(dimension, dimension == 2 ? 10 : 6, dimension == 2 ? 4 : 2);
        problem = problem with { Space = problem.Space with { Basis = basis } };
        problem = isElastic ? problem.Elastic() : problem;
        Solution expected = problem.Numbers(Direct);
        SolverSettings[] others = [Iterative, Direct with { Condense = true }, Iterative with { Condense = true }];
        foreach (SolverSettings settings in others)
        {
            Solution solution = problem.Numbers(settings);
            Assert.That(solution.Solver.Type, Is.EqualTo(settings.Type));
            Assert.That(solution.Solver.Residual, Is.LessThan(1e-10));
            Assert.That(solution.Energy, Is.EqualTo(expected.Energy).Within(1e-5).Percent);
            Assert.That(solution.Errors.H1, Is.EqualTo(expected.Errors.H1).Within(0.1).Percent);
        }
    }

    [TestCase(1, 20, 40)]
    [TestCase(2, 17, 40)]
    [TestCase(3, 9, 40)]
    [TestCase(3, 18, 40)]
    [TestCase(5, 11, 80)]
    public void PoissonIterations_StayBounded(int order, int cells, int most) =>
        Assert.That(Loaded(3, cells, order).Numbers(Iterative).Solver.Iterations, Is.InRange(1, most));

    [Test]
    public void Iterations_DoNotDependOnTheCutOrTheUnits(
        [Values(1e-9, 0.03, 0.5, 1 - 1e-9)] double fraction, [Values(1e-6, 1e6)] double size)
    {
        double side = (6 + fraction) * size;
        Solution solution = new Problem(Shape.Box([0, 0, 0], [side, side, side]))
        {
            Grid = new(8) { Min = [-size / 3, 0, 0], Max = [(8 - (1.0 / 3)) * size, 8 * size, 8 * size] },
            Space = new() { Order = 3 },
            Physics = new Poisson { Conductivity = size, Source = 1 },
            Boundaries = [Boundary.All.Value(0)],
        }.Numbers(Iterative);
        Assert.That(solution.Solver.Iterations, Is.InRange(1, 40));
        Assert.That(solution.Boundaries[0].Resultant[0], Is.EqualTo(-solution.Volume).Within(1e-5).Percent);
    }

    [Test]
    public void ElasticIterations_StayBoundedInBulkAndInThinWalls([Values(0, 0.92)] double innerRadius)
    {
        Problem ball = Loaded(3, 8, 3);
        Solution solution = (ball with
        {
            Domain = innerRadius > 0 ? ball.Domain - Shape.Ball([0, 0, 0], innerRadius) : ball.Domain,
            Physics = new Elasticity(1, 0.3) { BodyForce = [0, 0, -1] },
            Boundaries = [Boundary.On("a").Where("x < -0.5").Displacement(0, 0, 0)],
        }).Numbers(Iterative);
        Assert.That(solution.Solver.Iterations, Is.InRange(1, 80));
        Assert.That(solution.Boundaries[0].Resultant[2], Is.EqualTo(solution.Volume).Within(1e-4).Percent);
    }

    [Test]
    public void ElasticIterations_StayLowOnASlenderBar()
    {
        Solution solution = Bent(Shape.Box([0, 0, 0], [40, 1, 1]), new(80, 2, 2), order: 2).Numbers(Iterative);
        Assert.That(solution.Solver.Iterations, Is.InRange(1, 40));
        Assert.That(solution.Energy, Is.EqualTo(2 * Math.Pow(40, 3) / 1000).Within(1).Percent);
    }

    [Test]
    public void CoarseLevel_TurnsQuadraticWhereItLocks()
    {
        // Under multilinear functions, this plate takes over 800 iterations.
        Problem plate = Bent(Shape.Box([0, 0, 0], [10, 6, 0.1]), new(10, 6, 1), order: 3);
        Solution solution = plate.Numbers(Iterative);
        Assert.That(solution.Solver.Iterations, Is.InRange(1, 250));
        Assert.That(solution.Energy, Is.EqualTo(plate.Numbers(Direct).Energy).Within(1e-3).Percent);
    }

    [Test]
    public void Iterations_DoNotDependOnTheThreads()
    {
        Solution one = (Loaded(3, 20, 2) with { Threads = 1 }).Numbers(Iterative with { Tolerance = 1e-6 });
        Solution two = (Loaded(3, 20, 2) with { Threads = 2 }).Numbers(Iterative with { Tolerance = 1e-6 });
        Assert.That(two.Solver.Iterations, Is.EqualTo(one.Solver.Iterations));
        Assert.That(two.Solver.Residual, Is.EqualTo(one.Solver.Residual).Within(1e-3).Percent);
    }

    [Test]
    public void AutomaticChoice_IsDirectWhenSmallAndIterativeInBulk()
    {
        Assert.That(Loaded(2, 10, 2).Numbers().Solver.Type, Is.EqualTo(SolverKind.Direct));
        Assert.That(Loaded(3, 20, 2).Numbers().Solver.Type, Is.EqualTo(SolverKind.Iterative));
    }

    [TestCase(0.15, SolverKind.Iterative)]
    [TestCase(0.01, SolverKind.Direct)]
    public void AutomaticChoice_TriesIterationsOnAThinWall(double thickness, SolverKind faster)
    {
        Shape plate = Shape.Box([0, 0, 0], [10, 6, thickness]).Named("plate").Rotated([1, 2, 0.5], 25);
        var problem = new Problem(plate)
        {
            Grid = new(36),
            Physics = new Elasticity(1000, 0.3),
            Boundaries = [Boundary.On("plate.xmin").Displacement(0, 0, 0), Boundary.On("plate.xmax").Force(0, 0, 1)],
        };
        Solution solution = problem.Numbers();
        Assert.That(solution.Solver.Type, Is.EqualTo(faster));
        Assert.That(solution.Warnings, Has.None.Contains("took over"));
        Assert.That(solution.Boundaries[0].Resultant[2], Is.EqualTo(-1).Within(1e-5));
    }

    [Test]
    public void AutomaticChoice_FallsBackWithAWarning()
    {
        // Near incompressibility defeats the coarse level, and cannot be foreseen when the material is a function.
        Problem problem = Cantilever(1, 0.3, new(48)) with
        {
            Physics = new Elasticity(1, Field.From((_, _) => 0.4999999)) { Model = PlaneModel.PlaneStrain },
        };
        Solution solution = problem.Numbers();
        Assert.That(solution.Solver.Type, Is.EqualTo(SolverKind.Direct));
        Assert.That(solution.Warnings, Has.One.Contains("direct solver took over"));
        Assert.That(solution.Energy, Is.EqualTo(problem.Numbers(Direct).Energy).Within(1e-3).Percent);
    }

    [Test]
    public void ToleranceBelowRounding_IsWarnedOf() => Assert.That(
        Loaded(2, 10, 2).Numbers(Direct with { Tolerance = 1e-30 }).Warnings, Has.One.Contains("solver.tolerance"));

    [Test]
    public void SlenderBeam_IsSolvedThoughRoundingExceedsTheTolerance([Values] SolverKind type)
    {
        Solution solution = Cantilever(0.005, 0, new(400, 2)).Numbers(new() { Type = type });
        Assert.That(solution.Energy, Is.EqualTo(2 / Math.Pow(0.005, 3)).Within(0.01).Percent);
    }

    [Test]
    public void DigitsLostToExtrapolation_AreNeverLostSilently(
        [Values(BasisKind.Lagrange, BasisKind.Modal)] BasisKind basis,
        [Range(2, 7)] int order,
        [Values(SolverKind.Direct, SolverKind.Iterative)] SolverKind type)
    {
        // The tip is two cells from its root. The solution is in the space, so all error is rounding.
        var problem = new Problem(Shape.Polygon([0, 0], [2.1, 0], [3.9, 3.9], [0, 2.1]))
        {
            Grid = new(4),
            Space = new() { Order = order, Basis = basis, Roots = RootRule.Interior },
            Physics = new Poisson { Exact = "(x + 2*y)^2" },
            Boundaries = [Boundary.All.Value("exact")],
        };
        bool mustBeRight = basis == BasisKind.Modal || order == 2;
        try
        {
            Solution solution = problem.Numbers(new() { Type = type });
            bool isWarned = solution.Warnings.Any(warning => warning.Contains("Rounding"));
            Assert.That(solution.Errors.H1Relative, Is.LessThan(isWarned ? 0.03 : 1e-5));
            Assert.That(isWarned && mustBeRight, Is.False);
        }
        catch (NumericalException error) when (!mustBeRight)
        {
            Assert.That(error.Message, Does.Contain("space.basis = \"modal\""));
        }
    }

    [Test]
    public void SystemThatRoundingDestroys_IsRefused([Values] SolverKind type) => Assert.That(
        () => Cantilever(1e-5, 0, new(100, 1)).Numbers(new() { Type = type }), Throws.TypeOf<NumericalException>());
}
