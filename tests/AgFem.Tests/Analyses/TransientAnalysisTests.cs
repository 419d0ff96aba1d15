using AgFem.Tests.Solving;

namespace AgFem.Tests.Analyses;

public class TransientAnalysisTests
{
    /// <summary>A bar of unit length, whose walls are those of the grid.</summary>
    private static readonly Problem Bar = new(Shape.Box([0, 0], [1, 0.125]).Named("a"))
    {
        Grid = new(8),
        Space = new() { Order = 4 },
        Physics = new Poisson(),
        Probes = [[0.5, 0.1]],
        Analysis = new Transient(1),
    };

    [TestCase(2, AssemblyKind.Fast)]
    [TestCase(2, AssemblyKind.Dealii)]
    [TestCase(3, AssemblyKind.Fast)]
    public void ManufacturedSolution_IsFollowedWithFewSetUps(int dimension, AssemblyKind assembly)
    {
        Solution ball = (Models.Round(dimension, dimension == 2 ? 6 : 3, 2) with
        {
            Physics = new Poisson { Conductivity = 0.1, Capacity = 3, Exact = "(1 + x*y + x^2) * cos(2*t) + y*t" },
            Boundaries = [Boundary.All.Value("exact"), Boundary.All.Where("x > 0.3").Convection(2, "exact")],
            Probes = [new double[dimension]],
            Analysis = new Transient(1),
        }).Numbers(new() { Assembly = assembly });
        Assert.That(ball.Errors.L2Relative, Is.LessThan(1e-5));
        Assert.That(ball.History.Select(at => at.Values[0] - Math.Cos(2 * at.Time)), Is.All.InRange(-1e-5, 1e-5));
        Assert.That(ball.Stepping.SetUps, Is.LessThan(ball.Stepping.Steps / 10));
        Assert.That(ball.Warnings, Is.Empty);
    }

    [Test]
    public void FixedSteps_ConvergeAtFourthOrder_AndTheEstimateCoversThem()
    {
        double Error(double step)
        {
            Solution bar = (Bar with
            {
                Boundaries = [Boundary.On("a.xmin", "a.xmax").Value(0)],
                Analysis = new Transient(0.2) { Initial = "sin(pi*x)", Step = step },
            }).Numbers();
            double error = Math.Abs(bar.Probes[0].Value[0] - Math.Exp(-0.2 * Math.PI * Math.PI));
            double[] estimates = [bar.Probes[0].Estimate.Value, bar.Extremes.Max.Estimate];
            Assert.That(estimates, Is.All.InRange(error, 100 * error));
            return error;
        }

        Assert.That(Math.Log2(Error(0.05) / Error(0.025)), Is.EqualTo(4).Within(0.2));
    }

    [Test]
    public void Quench_FollowsTheSeries_AndItsWallsTakeTheRightFlux()
    {
        const double End = 0.1, Ambient = 293;
        Solution bar = (Bar with
        {
            Boundaries = [Boundary.On("a.xmin", "a.xmax").Value(Ambient + 1)],
            Analysis = new Transient(End) { Initial = Ambient },
        }).Numbers();
        static double Series(double time, Func<int, double> term) =>
            Enumerable.Range(0, 200).Sum(k => term(k) * Math.Exp(-Math.Pow(((2 * k) + 1) * Math.PI, 2) * time));
        static double Middle(double time) => 1 - Series(time, k => 4 / Math.PI * Math.Pow(-1, k) / ((2 * k) + 1));
        Assert.That(
            bar.History.Where(at => at.Time > End / 20).Select(at => at.Values[0] - Ambient - Middle(at.Time)),
            Is.All.InRange(-2e-5, 2e-5));
        Assert.That(bar.Boundaries[0].Resultant[0], Is.EqualTo(Series(End, _ => 1)).Within(0.001).Percent);
        Assert.That(bar.Stepping.SetUps, Is.LessThan(bar.Stepping.Steps / 4));
    }

    [TestCase("step(t - 0.301)", 0.699)]
    [TestCase("1000 * step(t - 0.302) * step(0.303 - t)", 1)]
    [TestCase("exp(-((t - 0.403) / 2e-4)^2) / (2e-4 * sqrt(pi))", 1)]
    [TestCase("cos(50 * t)", -0.005247497074078575)]
    [TestCase("0", 0)]
    public void InsulatedBody_StoresAllOfARoughSource(string source, double heat) => Assert.That(
        (Bar with { Grid = new(2), Space = new(), Physics = new Poisson { Source = source } })
            .Numbers().Probes[0].Value[0],
        Is.EqualTo(heat).Within(0.02).Percent);

    [Test]
    public void Regions_KeepTheirCapacitiesAndSources()
    {
        Solution bar = (Bar with
        {
            Regions =
            [
                Region.Where("x > 0.3") with { Capacity = 5, Conductivity = 9 },
                Region.Where("x > 0.55") with { Source = Field.From((_, _, _, t) => Math.Exp(-t)) },
            ],
            Refinements = [Refinement.On(Boundary.On("a.xmin"), 0.07)],
            Analysis = new Transient(30) { Initial = "x" },
        }).Numbers();
        double heat = (0.09 / 2) + (5 * 0.91 / 2) + 0.45;
        Assert.That(bar.Probes[0].Value[0], Is.EqualTo(heat / (0.3 + (5 * 0.7))).Within(1e-5));
    }

    [Test]
    public void LongFixedSteps_GetAWarning([Values("sin(40*t)", "step(t - 0.3) * step(0.31 - t)")] string source) =>
        Assert.That(
            (Bar with { Physics = new Poisson { Source = source }, Analysis = new Transient(1) { Step = 0.25 } })
                .Numbers().Warnings,
            Has.Some.Match("accuracy.*analysis.step"));

    [Test]
    public void Condensation_ChangesNothing([Values(SolverKind.Direct, SolverKind.Iterative)] SolverKind type)
    {
        Solution solution = (Solving.Models.Round(2, 6, 4) with
        {
            Physics = new Poisson { Exact = "(x^2 * y^2 + x) * (1 + t)" },
            Analysis = new Transient(1) { Step = 0.25 },
        }).Numbers(new() { Type = type, Condense = true });
        Assert.That(solution.Errors.L2Relative, Is.LessThan(1e-7));
    }

    [Test]
    public void WhatCannotWork_IsRefusedByName()
    {
        (Problem Problem, string Key)[] wrong =
        [
            (Bar with { Adapt = new(0.1) }, "adapt"),
            (Bar with { Physics = new Elasticity(1, 0) }, "analysis.type"),
            (Bar with { Physics = new Poisson { Capacity = "1 + t" } }, "physics.capacity"),
            (Bar with { Boundaries = [Boundary.All.Convection("t", 0)] }, "boundary[0].convection"),
            (Bar with { Analysis = new Transient(1) { Step = 1e-9 } }, "analysis.step"),
            (Bar with { Analysis = new Transient(1) { Initial = "sqrt(x - 0.5)" } }, "analysis.initial"),
            (Bar with { Analysis = null, Boundaries = [Boundary.All.Value("t")] }, "boundary[0]"),
        ];
        Assert.That(
            wrong.Select(entry => Assert.Throws<InputException>(() => entry.Problem.Solve()).Key),
            Is.EqualTo(wrong.Select(entry => entry.Key)));
        Assert.That(() => Shape.Implicit(2, "x^2 + y^2 - t"), Throws.TypeOf<InputException>());
        Assert.That(() => Boundary.All.Where("x > t"), Throws.TypeOf<InputException>());
    }
}
