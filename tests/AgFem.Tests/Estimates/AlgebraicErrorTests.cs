using AgFem.Tests.Solving;

namespace AgFem.Tests.Estimates;

/// <summary>The space holds these solutions, or all but, so their errors are those of the linear algebra.</summary>
public class AlgebraicErrorTests
{
    private static readonly Elasticity Uncoupled = new(1000, 0) { Model = PlaneModel.PlaneStress };

    /// <summary>In pure bending the energy is 0.6 times the length, and the stress is 60.</summary>
    private static Problem Beam(int length) => new(Shape.Box([0, -0.5], [length, 0.5]).Named("beam"))
    {
        Grid = new(length),
        Physics = Uncoupled,
        Boundaries = [Boundary.On("beam.xmin").Displacement(0, 0), Boundary.On("beam.xmax").Moment(10)],
        Probes = [[length, 0]],
    };

    [Test]
    public void SlenderBeam_HasEstimatesThatCoverItsRounding([Values(50, 150, 400)] int length)
    {
        Solution beam = Beam(length).Numbers(new SolverSettings { Type = SolverKind.Direct });
        Probe tip = beam.Probes[0];
        Assert.That(beam.Energy, Is.EqualTo(0.6 * length).Within(3 * beam.EnergyEstimate));
        Assert.That(Math.Abs(tip.Value[1]), Is.EqualTo(0.06 * length * length).Within(3 * tip.Estimate.Value));
        Assert.That(beam.EnergyEstimate, Is.LessThan(1e-3 * beam.Energy));
    }

    [Test]
    public void ToleranceUnderTheRounding_EndsTheRunAtOnce()
    {
        Solution beam = (Beam(400) with { Adapt = new AdaptSettings(1e-8) }).Numbers();
        Assert.That(beam.Adapt.Converged, Is.False);
        Assert.That(beam.Adapt.Steps, Has.Count.EqualTo(1));
        Assert.That(beam.Warnings, Has.Some.Contains("rounding or solver.tolerance"));
    }

    private static IEnumerable<TestCaseData> Unstressed()
    {
        var octant = new Problem(Shape.Ball([0, 0, 0], 1))
        {
            Grid = new(6) { Min = [0, 0, 0], Max = [1, 1, 1] },
            Probes = [[0.5, 0.5, 0.5]],
        };
        var steel = new Elasticity(2e11, 0.3);
        (string Name, Problem Problem)[] all =
        [
            ("FreeExpansion", octant with
            {
                Physics = steel with { Expansion = 1e-5, Temperature = 50 },
                Boundaries = [Boundary.On("grid.xmin", "grid.ymin", "grid.zmin").Roller()],
            }),
            ("FreeFall", octant with { Physics = steel with { Gravity = [0, 3, -9], InertiaRelief = true } }),
            ("Shift", octant with { Physics = steel, Boundaries = [Boundary.On("grid.xmin").Displacement(1, 2, 3)] }),
        ];
        return all.Select(each => new TestCaseData(each.Problem).SetArgDisplayNames(each.Name));
    }

    [TestCaseSource(nameof(Unstressed))]
    public void BodyWithoutStress_IsNotRefined(Problem problem)
    {
        Solution solution = (problem with { Adapt = new AdaptSettings(0.01) { MaxDofs = 20_000 } }).Numbers();
        Assert.That((solution.Adapt.Converged, solution.Adapt.Steps.Count), Is.EqualTo((true, 1)));
        Assert.That(solution.HotSpots, Is.Empty);
        Assert.That(solution.Energy, Is.Zero.Within(solution.EnergyEstimate));
        Assert.That(solution.Warnings, Has.None.Contains("accuracy"));
    }

    /// <summary>A residual that suits the whole temperature would drown its rise.</summary>
    [Test]
    public void SmallRiseOverAnOffset_IsRefinedAsItIsWithoutOne()
    {
        static Solution Above(double offset) => new Problem(Shape.Ball([0, 0, 0], 1))
        {
            Grid = new(10),
            Physics = new Poisson { Source = 0.06 },
            Boundaries = [Boundary.All.Value(offset)],
            Adapt = new AdaptSettings(0.01) { MaxDofs = 50_000 },
        }.Numbers(new SolverSettings { Type = SolverKind.Iterative });

        Solution warm = Above(293);
        Assert.That(warm.Adapt.Steps.Count, Is.EqualTo(Above(0).Adapt.Steps.Count));
        Assert.That(warm.Adapt.Converged);
        Assert.That(warm.Peak.Value, Is.EqualTo(0.02).Within(3 * warm.Peak.Estimate));
    }

    [Test]
    public void StiffBlockOnSoftSprings_HasAnEstimateThatCoversItsRounding()
    {
        const double Stiffness = 1e-4;
        Solution block = new Problem(Shape.Box([0, 0], [2, 1]).Named("block").Rotated(25))
        {
            Physics = Uncoupled,
            Boundaries = [Boundary.On("block.ymin").Spring(Stiffness, 0)],
            Analysis = new NaturalModes(2),
        }.Numbers();

        // A bar on a spring has k tan k = stiffness / young. The series' next term is far under rounding.
        double bounce = Math.Sqrt(Stiffness * (1 - (Stiffness / 3000))) / Math.Tau;
        Assert.That(block.Modes[1].Frequency, Is.EqualTo(bounce).Within(3 * block.Modes[1].Estimate));
        Assert.That(block.Modes[1].Estimate, Is.LessThan(1e-4 * bounce));
    }
}
