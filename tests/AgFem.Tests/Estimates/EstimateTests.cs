using AgFem.Tests.Solving;

namespace AgFem.Tests.Estimates;

public class EstimateTests
{
    /// <summary>
    /// Any fault in a rule on a cut face, a hanging face or a compressed patch would leave a residual.
    /// </summary>
    [Test]
    public void PolynomialOfTheSpace_HasNoEstimatedError(
        [Values(2, 3)] int dimension, [Values] bool isElastic, [Values] QuadratureKind quadrature)
    {
        var random = new Random((10 * dimension) + (isElastic ? 1 : 0));
        double[] Point(double size) => [.. Enumerable.Range(0, dimension).Select(_ => size * random.NextDouble())];
        string[] exact = ["(x + 2*y - z)^2", "x*y - z^2", "x^2 + y*z"];
        Solution solution = new Problem(Shape.Ball(Point(0.1), 1).Named("a") - Shape.Ball(Point(0.4), 0.15).Named("b"))
        {
            Grid = new(5),
            Refinements = [Refinement.On(Boundary.On("b"), 0.25)],
            Space = new() { Quadrature = quadrature },
            Physics =
                Models.With(isElastic, [.. exact[..dimension].Select(u => dimension == 2 ? u.Replace('z', '0') : u)]),
            Boundaries = [Boundary.All.Loaded(isElastic), Boundary.On("a").Where("x < 0.2").Held(isElastic)],
            Probes = [Point(0.01).Select(x => x - 0.4).ToArray()],
        }.Numbers(new SolverSettings { Type = SolverKind.Direct });

        Assert.That(solution.EnergyEstimate, Is.InRange(0, 1e-8 * solution.Energy));
        Assert.That(solution.Probes[0].Estimate.Gradient, Is.LessThan(1e-6));
        Assert.That(solution.HotSpots.Select(spot => spot.IsSingular), Is.Not.Empty.And.All.False);
        Assert.That(solution.Warnings, Has.None.Contains("accuracy"));
    }

    [TestCase(12, true)]
    [TestCase(17, true)]
    [TestCase(180, false)]
    public void FinOnABlock_IsWarnedOfWhileItIsTooStiff(int cells, bool isTooStiff)
    {
        const double Length = 5, Thickness = 0.15, Young = 1000;
        Shape block = Shape.Box([0, 0], [4, 4]).Named("block");
        Shape fin = Shape.Box([3, 1.93], [4 + Length, 1.93 + Thickness]).Named("fin");
        Solution solution = new Problem(block + fin)
        {
            Grid = new(cells),
            Space = new() { Order = 3 },
            Physics = new Elasticity(Young, 0.3) { Model = PlaneModel.PlaneStress },
            Boundaries = [Boundary.On("block.xmin").Displacement(0, 0), Boundary.On("fin.xmax").Force(0, 1)],
        }.Numbers();

        // The block yields a little, so the true energy is above that of a clamped beam.
        double clamped = 2 * Math.Pow(Length / Thickness, 3) / Young;
        Assert.That(solution.Energy < clamped, Is.EqualTo(isTooStiff));
        Assert.That(solution.Energy + (3 * solution.EnergyEstimate), Is.GreaterThan(clamped));
        Assert.That(
            solution.Warnings.Any(warning => warning.Contains("the energy may be off")), Is.EqualTo(isTooStiff));
    }

    [Test]
    public void JumpOfTheConductivity_IsSeenWithinACell_AndNotBetweenCells([Values(0.5, 0.53)] double place)
    {
        Solution solution = new Problem(Shape.Box([0, 0], [1, 1]).Named("a"))
        {
            Grid = new(8),
            Physics = new Poisson { Conductivity = Field.From((x, _) => x < place ? 1 : 10) },
            Boundaries = [Boundary.On("a.xmin").Value(0), Boundary.On("a.xmax").Value(1)],
        }.Numbers();
        double error = Math.Abs(solution.Energy - (0.5 / (place + ((1 - place) / 10))));
        Assert.That(solution.EnergyEstimate, place == 0.5 ? Is.LessThan(1e-10) : Is.InRange(error / 3, 10 * error));
    }

    [Test]
    public void DataThatIsUndefinedOffTheDomain_IsEstimatedAsItsFormulaIs()
    {
        static Field Inside(Func<double, double, double> value) => Field.From((x, y) =>
            (x * x) + (y * y) < 1.001 ? value(x, y) : throw new InvalidOperationException("Off the domain"));
        Problem problem = Models.Round(2, 9, 2) with { Boundaries = [Boundary.All.Value(0)] };
        double Estimate(Field conductivity, Field source) =>
            (problem with { Physics = new Poisson { Conductivity = conductivity, Source = source } }).Numbers()
                .EnergyEstimate;
        Assert.That(
            Estimate(Inside((x, _) => 2 + x), Inside((_, y) => Math.Cos(3 * y))),
            Is.EqualTo(Estimate("2 + x", "cos(3*y)")).Within(50).Percent);
    }

    [Test]
    public void RigidMotion_GetsNoWarningAndNoHotSpot()
    {
        Solution solution = (Models.Round(2, 8, 2) with
        {
            Physics = new Elasticity(1, 0.3) { Model = PlaneModel.PlaneStrain },
            Boundaries = [Boundary.All.Where("x < 0").Displacement("1 - y", "x")],
            Probes = [[0.5, 0]],
            Adapt = new(1e-3),
        }).Numbers();
        Assert.That(
            (solution.Warnings.Count, solution.HotSpots.Count, solution.Adapt.Steps.Count), Is.EqualTo((0, 0, 1)));
    }

    [Test]
    public void Extremes_AreFoundOnACurvedBoundary([Values(2, 3)] int dimension)
    {
        Extremes extremes = (Models.Round(dimension, 5, 2) with { Physics = new Poisson { Exact = "3*x + 4*y + 1" } })
            .Numbers().Extremes;
        Assert.That(new[] { extremes.Min.Value, extremes.Max.Value }, Is.EqualTo(new[] { -4, 6 }).Within(1e-5));
        Assert.That(extremes.Max.Point, Is.EqualTo(new[] { 0.6, 0.8, 0 }[..dimension]).Within(2e-3));
    }
}
