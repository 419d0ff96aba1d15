using AgFem.Tests.Solving;

namespace AgFem.Tests.Analyses;

public class ModalAnalysisTests
{
    /// <summary>The zeros of the Bessel functions, as often as they occur on a disk.</summary>
    private static readonly double[] BesselZeros =
    [
        2.404825557695773, 3.831705970207512, 3.831705970207512, 5.135622301840683, 5.135622301840683,
        5.520078110286311,
    ];

    private static Problem Drum(int cells, int order) => Models.Round(2, cells, order) with
    {
        Physics = new Poisson { Conductivity = 8, Capacity = 2, Source = 5 },
        Boundaries = [Boundary.All.Value(3)],
        Analysis = new NaturalModes(),
    };

    [TestCase(AssemblyKind.Fast, SolverKind.Auto)]
    [TestCase(AssemblyKind.Fast, SolverKind.Iterative)]
    [TestCase(AssemblyKind.Dealii, SolverKind.Auto)]
    public void Drum_HasTheBesselFrequencies(AssemblyKind assembly, SolverKind type)
    {
        using Solution drum = (Drum(8, 4) with { Solver = new() { Assembly = assembly, Type = type } }).Solve();
        Assert.That(drum.Modes.Select(mode => mode.Frequency * Math.PI), Is.EqualTo(BesselZeros).Within(0.02).Percent);
        Assert.That(drum.RigidModes, Is.Zero);

        // J0(j r) / (J1(j) sqrt(pi capacity)) has a unit mass.
        Assert.That(
            Math.Abs(drum.Modes[0].At(0, 0).Value[0]),
            Is.EqualTo(1 / (0.5191474973 * Math.Sqrt(Math.Tau))).Within(1e-4));
    }

    [Test]
    public void Estimates_AreNearTheErrors([Values(1, 2, 3)] int order)
    {
        Solution drum = Drum(16, order).Numbers();
        Assert.That(
            drum.Modes.Zip(BesselZeros, (mode, zero) => mode.Estimate / Math.Abs(mode.Frequency - (zero / Math.PI))),
            Is.All.InRange(0.8, 8));
    }

    [TestCase(4, 1e-12)]
    [TestCase(17, 1e12)]
    public void Cube_MissesNoRepeatedMode(int count, double conductivity)
    {
        Solution cube = new Problem(Shape.Box([0, 0, 0], [Math.PI, Math.PI, Math.PI]))
        {
            Grid = new(3),
            Space = new() { Order = 4, Basis = BasisKind.Modal },
            Physics = new Poisson { Conductivity = conductivity },
            Boundaries = [Boundary.All.Value(0)],
            Analysis = new NaturalModes(count),
        }.Numbers();
        int[] expected = [3, 6, 6, 6, 9, 9, 9, 11, 11, 11, 12, 14, 14, 14, 14, 14, 14];
        Assert.That(
            cube.Modes.Select(mode => mode.Eigenvalue / conductivity),
            Is.EqualTo(expected[..count]).Within(0.2).Percent);
    }

    [Test]
    public void Slivers_AddNoMode(
        [Values(1e-2, 1e-9)] double sliver,
        [Values] bool isHeld,
        [Values(AggregationKind.Strong, AggregationKind.Weak)] AggregationKind aggregation)
    {
        double side = 1 + (2 * sliver / 4);
        Solution square = new Problem(Shape.Box([-sliver / 4, -sliver / 4], [1 + (sliver / 4), 1 + (sliver / 4)]))
        {
            Grid = new(6) { Min = [-0.25, -0.25], Max = [1.25, 1.25] },
            Space = new() { Order = 4, Aggregation = aggregation },
            Physics = new Poisson(),
            Boundaries = isHeld ? [Boundary.All.Value(0)] : [],
            Analysis = new NaturalModes(4),
        }.Numbers();
        double[] expected = isHeld ? [2, 5, 5, 8] : [1, 1, 2, 4];
        Assert.That(square.RigidModes, Is.EqualTo(isHeld ? 0 : 1));
        Assert.That(
            square.Modes.Select(mode => mode.Eigenvalue * Math.Pow(side / Math.PI, 2)),
            Is.EqualTo(expected).Within(0.1).Percent);
    }

    [TestCase(false, 3, 4.730040745)]
    [TestCase(true, 1, 2.365020372)]
    public void ThinFreeBeam_BendsAsEulerSays(bool isGuided, int rigid, double root)
    {
        const double Thickness = 0.005;
        Solution beam = new Problem(Shape.Box([0, 0], [1, Thickness]).Named("a"))
        {
            Grid = new(24),
            Space = new() { Order = 4 },
            Physics = new Elasticity(2e11, 0) { Model = PlaneModel.PlaneStress, Density = 8000 },
            Boundaries = isGuided ? [Boundary.On("a.xmin").Hold(x: 0)] : [],
            Analysis = new NaturalModes(1),
        }.Numbers();
        Assert.That(beam.RigidModes, Is.EqualTo(rigid));
        Assert.That(
            beam.Modes[0].Frequency,
            Is.EqualTo(root * root * Thickness * Math.Sqrt(2e11 / 8000 / 12) / Math.Tau).Within(0.05).Percent);
    }

    [Test]
    public void FreeBall_HasLambsModes()
    {
        Solution ball = (Models.Round(3, 4, 3) with
        {
            Physics = new Elasticity(2.6, 0.3),
            Boundaries = [],
            Analysis = new NaturalModes(6),
        }).Numbers();
        double[] expected = [.. Enumerable.Repeat(2.50113262, 5), 2.64621703];
        Assert.That(ball.RigidModes, Is.EqualTo(6));
        Assert.That(ball.Modes.Select(mode => Math.Tau * mode.Frequency), Is.EqualTo(expected).Within(1).Percent);
    }

    [Test]
    public void TwoEqualBodies_HaveEachModeTwice()
    {
        Solution pair = new Problem(Shape.Box([0, 0], [1, 0.2]) + Shape.Box([0, 0.21], [1, 0.41]))
        {
            Grid = new(7),
            Space = new() { Order = 4 },
            Physics = new Poisson(),
            Analysis = new NaturalModes(4),
        }.Numbers();
        double[] expected = [1, 1, 2, 2];
        Assert.That(pair.RigidModes, Is.EqualTo(2));
        Assert.That(pair.Modes.Select(mode => 2 * mode.Frequency), Is.EqualTo(expected).Within(1e-4));
    }

    [Test]
    public void RodOfTwoMaterials_HasTheFrequencyOfItsTravelTime()
    {
        // The impedances are equal, so a wave crosses the joint unchanged, and takes 0.37 + 0.63 / 4.
        Solution rod = new Problem(Shape.Box([0, 0], [1, 0.1]).Named("a"))
        {
            Grid = new(10),
            Space = new() { Order = 4 },
            Physics = new Poisson(),
            Regions = [Region.Where("x > 0.37") with { Conductivity = 4, Capacity = 0.25 }],
            Boundaries = [Boundary.On("a.xmin", "a.xmax").Value(0)],
            Analysis = new NaturalModes(1),
        }.Numbers();
        Assert.That(rod.Modes[0].Frequency, Is.EqualTo(0.5 / (0.37 + (0.63 / 4))).Within(1e-5));
    }

    [Test]
    public void Adaptation_BringsTheFrequenciesOfAnLShapeWithinTheTolerance()
    {
        Solution corner = new Problem(Shape.Box([-1, -1], [1, 1]) - Shape.Box([0, 0], [2, 2]))
        {
            Grid = new(7),
            Adapt = new(1e-4),
            Physics = new Poisson(),
            Boundaries = [Boundary.All.Value(0)],
            Analysis = new NaturalModes(3),
        }.Numbers();
        double[] eigenvalues = [9.6397238440, 15.1972519265, 2 * Math.PI * Math.PI];
        Assert.That(corner.Adapt.Converged && corner.Levels > 2);
        Assert.That(corner.Modes.Select(mode => mode.Eigenvalue), Is.EqualTo(eigenvalues).Within(2e-2).Percent);
    }

    [Test]
    public void CoarseGrid_GetsAWarningThatNamesTheMode() =>
        Assert.That(Drum(9, 1).Numbers().Warnings, Has.Some.Match("accuracy.*frequency of mode 6"));

    [Test]
    public void WhatCannotWork_IsRefusedByName()
    {
        static string KeyOf(Problem problem) => Assert.Throws<InputException>(() => problem.Solve()).Key;
        Assert.That(KeyOf(Drum(2, 1)), Is.EqualTo("analysis.count"));
        Assert.That(KeyOf(Drum(8, 2) with { Adapt = new(0.1) { Goals = AdaptGoals.Peak } }), Is.EqualTo("adapt.goals"));
        Assert.That(KeyOf(Drum(8, 2) with { Solver = new() { Spectrum = true } }), Is.EqualTo("analysis.type"));
    }
}
