namespace AgFem.Tests.Solving;

public class AccuracyTests
{
    private static IEnumerable<TestCaseData> Spaces =>
        from basis in Enum.GetValues<BasisKind>()
        from dimension in new[] { 2, 3 }
        from order in Enumerable.Range(1, (dimension, basis) switch
        {
            (2, BasisKind.Lagrange) or (3, BasisKind.Trunk) => 5,
            (2, _) => 8,
            _ => 3,
        })
        from isElastic in new[] { false, true }
        where !isElastic || dimension == 2 || order <= 2
        select new TestCaseData(basis, dimension, order, isElastic);

    private static IEnumerable<TestCaseData> Rates =>
        from dimension in new[] { 2, 3 }
        from order in Enumerable.Range(1, dimension == 2 ? 5 : 3)
        from isElastic in new[] { false, true }
        select new TestCaseData(dimension, order, isElastic);

    // One wall is fixed strongly, the oblique face by Nitsche's method, and the rest is loaded.
    [TestCaseSource(nameof(Spaces))]
    public void PolynomialOfTheOrder_IsReproducedOnFlatCuts(BasisKind basis, int dimension, int order, bool isElastic)
    {
        string z = dimension == 3 ? "z" : "0";
        string[] exact = [$"((x + 2*y - {z})/2)^{order} + x", $"((y - x + {z})/2)^{order}", $"x^{order} - y"];
        Shape block = Shape.Box(new double[dimension], new[] { 1.0, 1, 1 }[..dimension]);
        Shape slope =
            Shape.HalfSpace(new[] { 0.8, 0.7, 0.75 }[..dimension], new[] { 1, 0.7, 0.4 }[..dimension]).Named("slope");
        Solution solution = new Problem(block & slope)
        {
            Grid = new(4) { Min = new double[dimension], Max = new[] { 1.1, 1.07, 1.2 }[..dimension] },
            Space = new() { Order = order, Basis = basis },
            Physics = Models.With(isElastic, exact[..dimension]),
            Boundaries = [Boundary.All.Loaded(isElastic), Boundary.On("grid.xmin", "slope").Held(isElastic)],
        }.Numbers(new() { Type = SolverKind.Direct });

        // Extrapolated Lagrange functions grow about fortyfold in energy with each order, and round-off with them.
        double roundOff = basis == BasisKind.Lagrange ? 1e-13 * Math.Pow(40, order) : order > 5 ? 1e-7 : 1e-10;
        Assert.That(solution.Errors.H1Relative, Is.LessThan(roundOff));
    }

    [TestCaseSource(nameof(Rates))]
    public void Errors_FallAtTheOptimalRatesOnCurvedShapes(int dimension, int order, bool isElastic)
    {
        (int coarse, int fine) = dimension == 2 ? (16, 32) : (8, 14);
        ErrorNorms On(int cells) => (Models.Round(dimension, cells, order) with
        {
            Physics = Models.Smooth(dimension, isElastic),
            Boundaries = [Boundary.All.Held(isElastic), Boundary.All.Where("x > 0.3").Loaded(isElastic)],
        }).Numbers(new() { Tolerance = 1e-13 }).Errors;

        (ErrorNorms before, ErrorNorms after) = (On(coarse), On(fine));
        Assert.That(Math.Log(before.L2 / after.L2, (double)fine / coarse), Is.GreaterThan(order + 0.8));
        Assert.That(Math.Log(before.H1 / after.H1, (double)fine / coarse), Is.GreaterThan(order - 0.15));
    }

    [Test]
    public void ErrorNormsAndEnergy_MatchClosedForms()
    {
        // With no source and no boundary value the solution is zero, and the error is x y itself.
        Problem disk = Models.Round(2, 9, 2);
        Solution zero =
            (disk with { Physics = new Poisson { Exact = "x*y" }, Boundaries = [Boundary.All.Value(0)] }).Numbers();
        Assert.That(zero.Errors.L2, Is.EqualTo(Math.Sqrt(Math.PI / 24)).Within(1e-10));
        Assert.That(zero.Errors.H1, Is.EqualTo(Math.Sqrt(Math.PI / 2)).Within(1e-10));
        Assert.That(zero.Errors.L2Relative, Is.EqualTo(1).Within(1e-14));

        Solution exact = (disk with { Physics = new Poisson { Conductivity = "2 + x^2", Exact = "x*y" } }).Numbers();
        Assert.That(exact.Energy, Is.EqualTo((Math.PI + (Math.PI / 6)) / 2).Within(1e-7));
    }

    [Test]
    public void VaryingMaterial_StaysAccurateInAWallThinnerThanACell([Values(2, 4, 6)] int order)
    {
        Solution solution = new Problem(Shape.Box([0, 0], [3, 0.04]).Rotated(33))
        {
            Grid = new(12),
            Space = new() { Order = order },
            Physics = new Poisson { Conductivity = "2 + sin(3*x + y)", Exact = "cos(x + y)" },
            Boundaries = [Boundary.All.Flux("exact"), Boundary.All.Where("x < 0.3").Value("exact")],
        }.Numbers();
        Assert.That(solution.Errors.H1Relative, Is.LessThan(Math.Pow(0.15, order)));
    }

    [Test]
    public void SeparateFloatingBodies_EachHaveZeroMean(
        [Values(SolverKind.Direct, SolverKind.Iterative)] SolverKind type)
    {
        using Solution solution =
            new Problem(Shape.Ball([0, 0], 1) + Shape.Ball([3, 0], 1) + Shape.Ball([6, 0], 1).Named("held"))
            {
                Grid = new(40),
                Solver = new() { Type = type },
                Physics = new Poisson { Exact = "x + 5" },
                Boundaries = [Boundary.All.Flux("exact"), Boundary.On("held").Value("exact")],
            }.Solve();
        Assert.That(new[] { 0.5, 3.5, 6.5 }.Select(x => solution.At(x, 0).Value[0]),
            Is.EqualTo(new[] { 0.5, 0.5, 11.5 }).Within(1e-7));
        Assert.That(solution.Errors.L2, Is.LessThan(1e-7));
    }

    [Test]
    public void OneCellWithEveryUnknownFixed_IsSolved()
    {
        Solution solution = new Problem(Shape.Box([0, 0], [1, 1]))
        {
            Grid = new(1),
            Physics = new Poisson { Exact = "x*y" },
            Boundaries = [Boundary.All.Value("exact")],
        }.Numbers(new() { Spectrum = true, KeepMatrix = true });
        Assert.That(solution.Dofs, Is.Zero);
        Assert.That(solution.Energy, Is.EqualTo(1.0 / 3).Within(1e-14));
    }
}
