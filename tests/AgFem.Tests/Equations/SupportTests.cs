using AgFem.Tests.Solving;

namespace AgFem.Tests.Equations;

public class SupportTests
{
    private static readonly Shape Plate = Shape.Box([0, 0], [2, 1]).Named("a");

    private static readonly Shape Ring = Shape.Ball([0, 0], 2).Named("outer") - Shape.Ball([0, 0], 1).Named("inner");

    private static readonly Elasticity Sheet = new(1000, 0.25) { Model = PlaneModel.PlaneStress };

    private static readonly AssemblyKind[] Assemblies = [AssemblyKind.Fast, AssemblyKind.Dealii];

    /// <summary>A block that is held only by rollers on inclined faces, and pressed on the others.</summary>
    [Test]
    public void InclinedRollers_GiveAUniformCompression(
        [Values(2, 3)] int d, [ValueSource(nameof(Assemblies))] AssemblyKind kind)
    {
        Shape block = Shape.Box(new double[d], [.. Enumerable.Repeat(1.0, d)]).Named("a");
        using Solution solution = new Problem(d == 2 ? block.Rotated(25) : block.Rotated([1, 2, 3], 25))
        {
            Grid = new(d == 2 ? 7 : 3),
            Space = new() { Order = 1 },
            Solver = new() { Assembly = kind },
            Physics = Sheet with { Model = d == 2 ? Sheet.Model : null },
            Boundaries =
                [Boundary.All.Pressure(2), Boundary.On(new[] { "a.xmin", "a.ymin", "a.zmin" }[..d]).Roller(0.01)],
        }.Solve();
        double strain = 2 * (1 - ((d - 1) * 0.25)) / 1000;
        Assert.That(solution.Energy, Is.EqualTo(d * strain).Within(1e-5).Percent);
        Assert.That(solution.At(new double[d]).Value.Sum(u => u * u), Is.EqualTo(d * 1e-4).Within(1e-5).Percent);
        Assert.That(solution.Warnings, Is.Empty);
        AssertBalanced(solution);
    }

    [Test]
    public void DirectionalSpring_YieldsAlongAndAcrossItsNormal([ValueSource(nameof(Assemblies))] AssemblyKind kind)
    {
        using Solution solution = new Problem(Ring)
        {
            Grid = new(12),
            Solver = new() { Assembly = kind },
            Physics = Sheet,
            Boundaries =
            [
                Boundary.On("outer").Spring(500, 70), Boundary.On("inner").Pressure(1),
                Boundary.On("inner").Moment(3).Added(),
            ],
        }.Solve();

        // With u = a r + b / r, the radial stress is s a - t b / r^2: -1 inside, and -500 u outside.
        const double S = 1000 / 0.75, T = 1000 / 1.25;
        double ratio = (S + 1000) / ((T / 4) - 250), a = -1 / (S - (T * ratio));
        IReadOnlyList<double> u = solution.At(2, 0).Value;
        Assert.That(u[0], Is.EqualTo(a * (2 + (ratio / 2))).Within(0.5).Percent);
        Assert.That(u[1], Is.EqualTo(3 / (8 * Math.PI * 70)).Within(0.1).Percent);
        Assert.That(solution.Boundaries.Select(b => b.Moment[0]), Is.EqualTo([-3, 0, 3]).Within(1e-6));
    }

    [Test]
    public void GuidedAndLoadedFace_GivesEachConditionItsShare([Values] bool isRoller, [Values] bool isOnWall)
    {
        Boundary top = Boundary.On("a.ymax");
        using Solution solution = new Problem(Plate)
        {
            Grid = isOnWall ? new(8) { Min = [0, 0], Max = [2, 1] } : new(8) { Min = [-0.1, -0.2], Max = [2.1, 1.1] },
            Physics = Sheet,
            Boundaries =
            [
                Boundary.On("a.ymin").Displacement(0, 0), isRoller ? top.Roller() : top.Hold(y: 0),
                top.Force(3, 5).Added(),
            ],
        }.Solve();
        Assert.That(solution.Boundaries[0].Resultant, Is.EqualTo([-3, 0]).Within(0.01));
        Assert.That(solution.Boundaries[1].Resultant, Is.EqualTo([0, -5]).Within(0.01));
        Assert.That(solution.Boundaries[2].Resultant, Is.EqualTo([3, 5]).Within(1e-9));
        AssertBalanced(solution);
    }

    [Test]
    public void ClampsMoment_BalancesARemoteForceAndTheWeight(
        [Values] bool isOnWall, [ValueSource(nameof(Assemblies))] AssemblyKind kind, [Values] bool isNodal)
    {
        using Solution solution = new Problem(Shape.Box([1, 0, 0], [3, 1, 1]).Named("a"))
        {
            Grid = new(3, 2, 2) { Min = [isOnWall ? 1 : 0.9, 0, 0], Max = [3.1, 1, 1.1] },
            Space = new() { Order = 2, Basis = isNodal ? BasisKind.Lagrange : BasisKind.Trunk },
            Solver = new() { Assembly = kind },
            Physics = new Elasticity(1000, 0.3) { Density = 2, Gravity = [0, 0, -10] },
            Boundaries =
                [Boundary.On("a.xmin").Displacement(0, 0, 0), Boundary.On("a.xmax").Force(0, 1, 0).Through(5, 0, 4)],
        }.Solve();
        Assert.That(solution.Boundaries[1].Moment, Is.EqualTo([-4, 0, 5]).Within(1e-9));
        Assert.That(solution.Boundaries[0].Resultant, Is.EqualTo([0, -1, 40]).Within(1e-6));
        Assert.That(solution.Boundaries[0].Moment, Is.EqualTo([4 + 20, -80, -5]).Within(1e-6));
    }

    [Test]
    public void HeatedAndCooledFace_GetsBoth()
    {
        Problem wall = new(Plate)
        {
            Grid = new(4),
            Physics = new Poisson(),
            Boundaries =
            [
                Boundary.On("a.ymin").Value(0), Boundary.On("a.ymax").Convection(3, 0),
                Boundary.On("a.ymax").Flux(8).Added(),
            ],
        };
        Assert.That(wall.Numbers().Boundaries.Select(b => b.Resultant[0]), Is.EqualTo([-4, -12, 16]).Within(1e-7));
    }

    /// <summary>Two layers between rollers are each pressed along the wall, and grow freely across it.</summary>
    [Test]
    public void HeatedLayers_HaveTheStressOfTheirOwnExpansion(
        [ValueSource(nameof(Assemblies))] AssemblyKind kind, [Values] PlaneModel model)
    {
        using Solution solution = new Problem(Plate)
        {
            Grid = new(7) { Min = [0, -0.1], Max = [2.1, 1.2] },
            Solver = new() { Assembly = kind },
            Physics = Sheet with { Model = model, Expansion = 1e-3, Temperature = "1 + y" },
            Regions = [Region.Where("y > 0.4") with { Young = 3000, Expansion = 2e-3 }],
            Boundaries = [Boundary.On("a.xmin", "a.ymin").Hold(x: 0), Boundary.On("a.xmax", "a.ymin").Roller()],
        }.Solve();
        double factor = model == PlaneModel.PlaneStress ? 1 : 1 / 0.75, count = model == PlaneModel.PlaneStress ? 1 : 2;
        Stress low = solution.At(1, 0.2).Stress, high = solution.At(0.3, 0.9).Stress;
        Assert.That(new[] { low.XX, low.YY, high.XX }, Is.EqualTo([-1.2 * factor, 0, -11.4 * factor]).Within(1e-6));
        Assert.That(low.ZZ, Is.EqualTo((count - 1) * low.XX).Within(1e-6));
        double energy = count * factor * ((1e-3 * (2.744 - 1)) + (12e-3 * (8 - 2.744))) / 3;
        Assert.That(solution.Energy, Is.EqualTo(energy).Within(1e-5).Percent);
        Assert.That(solution.Boundaries[0].Resultant[0], Is.EqualTo(factor * (0.48 + (6 * 1.02))).Within(1e-6));
        Assert.That(solution.HotSpots[0].Value, Is.EqualTo(12 * factor).Within(0.1).Percent);
        Assert.That(solution.EnergyEstimate, Is.LessThan(1e-8 * energy));
    }

    [Test]
    public void FreePipe_TakesItsTemperatureFromASolutionOnAnotherGrid()
    {
        using Solution heat = new Problem(Ring)
        {
            Grid = new(19),
            Space = new() { Order = 4 },
            Physics = new Poisson(),
            Boundaries = [Boundary.On("inner").Value(100), Boundary.On("outer").Value(0)],
        }.Solve();
        using Solution pipe = new Problem(Ring)
        {
            Grid = new(23),
            Space = new() { Order = 4 },
            Physics = Sheet with { Expansion = 1e-5, Temperature = heat, InertiaRelief = true },
        }.Solve();
        Assert.That(
            pipe.At(1, 0).Stress.YY, Is.EqualTo((1 - (8 * Math.Log(2) / 3)) / (2 * Math.Log(2))).Within(0.3).Percent);
        Assert.That(pipe.At(1, 0).Value[1], Is.EqualTo(0).Within(1e-7));
    }

    [Test]
    public void FreeExpansion_HasNoStressAndNoWarning()
    {
        Solution solution = new Problem(Ring)
        {
            Grid = new(8),
            Physics = Sheet with { Expansion = 1e-3, Temperature = 10, InertiaRelief = true },
            Probes = [[2, 0]],
        }.Numbers();
        Assert.That(solution.Probes[0].Value, Is.EqualTo([0.02, 0]).Within(1e-8));
        Assert.That(solution.Probes[0].Stress.VonMises, Is.LessThan(1e-5));
        Assert.That(solution.Warnings, Is.Empty);
    }

    /// <summary>A bar that is pulled at one end: its stress falls in step with the mass that is left behind.</summary>
    [Test]
    public void InertiaRelief_BalancesTheLoadByTheMass(
        [Values(2, 3)] int d, [ValueSource(nameof(Assemblies))] AssemblyKind kind)
    {
        double[] far = [2, 1, 1], low = [-0.1, -0.1, -0.2], high = [2.1, 1.1, 1.1],
            pull = [4, 0, 0], at = [0.5, 0.3, 0.6];
        using Solution solution = new Problem(Shape.Box(new double[d], far[..d]).Named("a"))
        {
            Grid = new(4) { Min = low[..d], Max = high[..d] },
            Space = new() { Order = 2 },
            Solver = new() { Assembly = kind },
            Physics = new Elasticity(10, 0) { Model = d == 2 ? Sheet.Model : null, InertiaRelief = true },
            Regions = [Region.Where("x > 1") with { Density = 3 }],
            Boundaries = [Boundary.On("a.xmax").Force(pull[..d])],
        }.Solve();
        Assert.That(solution.At(at[..d]).Stress.XX, Is.EqualTo(0.5).Within(1e-6));
        Assert.That(solution.At(at[..d]).Value.Skip(1), Is.All.EqualTo(0).Within(1e-7));
        Assert.That(solution.Energy, Is.EqualTo(((1.0 / 3) + 7) / 20).Within(1e-5).Percent);
        Assert.That(solution.EnergyEstimate, Is.LessThan(1e-8));
    }

    /// <summary>A spun-up disk: the shear at a radius carries the inertia of all that is within.</summary>
    [Test]
    public void InertiaRelief_BalancesAMoment()
    {
        using Solution disk = (Models.Round(2, 6, 3) with
        {
            Physics = Sheet with { InertiaRelief = true },
            Boundaries = [Boundary.All.Moment(2 * Math.PI)],
        }).Solve();
        Assert.That(disk.At(0.5, 0).Stress.XY, Is.EqualTo(0.25).Within(1e-5));
    }

    [Test]
    public void FreeMotions_AreNamed()
    {
        void Refuses(Shape shape, BoundaryCondition support, string words) => Assert.That(
            () => new Problem(shape)
            {
                Grid = new(5),
                Physics = Sheet with { Model = shape.Dimension == 2 ? Sheet.Model : null },
                Boundaries = [support],
            }.Solve(),
            Throws.TypeOf<InputException>().With.Message.Contain(words));
        Refuses(Shape.Ball([3, 1], 1), Boundary.All.Roller(), "rotation about (3, 1)");
        Refuses(Shape.Ball([3, 1], 1), Boundary.All.Spring(5, 0), "rotation about (3, 1)");
        Refuses(Plate.Rotated(45), Boundary.On("a.ymin").Roller(), "translation along (");
        Refuses(Plate, Boundary.On("a.ymin").Spring(0, 5), "translation along y");
        Refuses(Plate, Boundary.All.Spring(0), "nothing holds it");
        Refuses(Shape.Cylinder([0, 0, 0], [0, 2, 0], 1), Boundary.All.Roller(), "rotation about an axis along y");
    }

    [Test]
    public void SurprisingOverrides_AreWarnedOf_AndPointsAreRefused()
    {
        IReadOnlyList<string> Warnings(params BoundaryCondition[] conditions) => new Problem(Plate)
        {
            Grid = new(10),
            Physics = Sheet,
            Boundaries = [.. conditions, Boundary.On("a.ymin").Displacement(0, 0)],
        }.Inspect().Warnings;
        Boundary top = Boundary.On("a.ymax"), half = top.Where("x > 1");
        Assert.That(Warnings(top.Roller(), half.Traction(1, 0)), Has.One.Contains("replaces boundary[0], roller"));
        Assert.That(Warnings(top.Force(1, 0), half.Pressure(1)), Has.One.Contains("whole total"));
        Assert.That(Warnings(top.Roller(), half.Traction(0, 0)), Is.Empty);
        Assert.That(Warnings(top.Roller(), half.Traction(1, 0).Added()), Is.Empty);
        Assert.That(() => Warnings(top.Roller(), half.Hold(x: 0).Added()), Throws.TypeOf<InputException>());
        Assert.That(
            () => Warnings(Boundary.All.Where("x == 2 and y >= 1").Force(0, 1)),
            Throws.TypeOf<InputException>().With.Message.Contain("where = \"abs(x - 2) < 0.2 and y > 1 - 0.2\""));
    }

    [Test]
    public void Comparison_CoversTheSupportsAndLoads()
    {
        using Comparison both = new Problem(Ring)
        {
            Grid = new(16),
            Physics = Sheet with { Expansion = 1e-3, Temperature = "x + y^2", Gravity = [0.2, -0.5] },
            Boundaries =
            [
                Boundary.On("outer").Roller(1e-3), Boundary.On("inner").Spring(300, 900),
                Boundary.On("inner").Force(1, 0).Through(0, 8).Added(),
            ],
        }.Compare();
        Assert.That(both.Difference.L2Relative, Is.LessThan(3e-3));
        Assert.That(both.Difference.EnergyRelative, Is.LessThan(3e-3));
    }

    [Test]
    public void Comparison_CoversAMoment_AndInertiaRelief()
    {
        using Comparison both = new Problem(Ring + Plate.Translated(3, 0))
        {
            Grid = new(28),
            Space = new() { Order = 3 },
            Physics = Sheet with { Density = "3 + x", InertiaRelief = true },
            Boundaries =
            [
                Boundary.On("inner").Force(1, 0), Boundary.On("outer").Moment(2),
                Boundary.On("a.xmin").Spring(1e4), Boundary.On("a.xmax").Moment(0.1),
            ],
        }.Compare(meshSize: 0.12);
        Assert.That(both.Agrees(1e-3));
    }

    /// <summary>Lame's ring, u = a r + b / r, heated by a strain of 1e-3 and pressed from within.</summary>
    [Test]
    public void StiffSpring_DoesNotLock(
        [Values(1e6, 1e18)] double stiffness,
        [Values] bool slides,
        [ValueSource(nameof(Assemblies))] AssemblyKind kind)
    {
        // The radial stress is swell (a - 1e-3) - shear b / r^2.
        const double Swell = 1000 / 0.75, Shear = 1000 / 1.25;
        double inner = (Swell * 1e-3) - 2, outer = Swell * 1e-3, onB = (stiffness / 2) - (Shear / 4);
        double a = ((inner * onB) + (Shear * outer)) / ((Swell * onB) + (Shear * (Swell + (2 * stiffness))));
        double b = ((Swell * a) - inner) / Shear;
        Solution solution = new Problem(Ring)
        {
            Grid = new(16),
            Space = new() { Order = 4 },
            Physics = Sheet with { Expansion = 1e-3, Temperature = 1 },
            Boundaries =
            [
                Boundary.On("outer").Spring(stiffness, slides ? 1 : stiffness), Boundary.On("inner").Pressure(2),
                Boundary.On("outer").Traction(0, 0).Added(),
            ],
            Probes = [[1, 0], [0, 2]],
        }.Numbers(new() { Assembly = kind });
        Assert.That(solution.Probes[0].Value[0], Is.EqualTo(a + b).Within(0.1).Percent);
        Assert.That(solution.Probes[1].Value[1], Is.EqualTo((2 * a) + (b / 2)).Within(1e-3 * (a + b)));
        Assert.That(solution.EnergyEstimate, Is.LessThan(1e-3 * solution.Energy));
        AssertBalanced(solution);
    }

    /// <summary>A strip between rollers is a rod, and a spring at its end gives w tan(w) = 1.</summary>
    [Test]
    public void GuidedRodOnASpring_HasItsFrequencies([Values] bool condense)
    {
        Solution solution = new Problem(Shape.Box([0, 0], [1, 0.2]).Named("a").Rotated(25))
        {
            Grid = new(12),
            Space = new() { Order = 4 },
            Physics = new Elasticity(1, 0) { Model = PlaneModel.PlaneStress },
            Boundaries = [Boundary.On("a.ymin", "a.ymax").Roller(), Boundary.On("a.xmin").Spring(1, 0)],
            Analysis = new NaturalModes(2),
        }.Numbers(new() { Condense = condense });
        Assert.That(solution.RigidModes, Is.Zero);
        Assert.That(
            solution.Modes.Select(mode => Math.Sqrt(mode.Eigenvalue)),
            Is.EqualTo([0.8603335890193797, 3.4256184594817283]).Within(1e-7));
    }

    private static void AssertBalanced(Solution solution)
    {
        IEnumerable<double[]> totals = solution.Boundaries.Select(b => b.Resultant.Concat(b.Moment).ToArray());
        Assert.That(totals.Aggregate((a, b) => [.. a.Zip(b, (x, y) => x + y)]), Is.All.EqualTo(0).Within(1e-6));
    }
}
