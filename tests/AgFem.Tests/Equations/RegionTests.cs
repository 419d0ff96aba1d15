using static System.Math;

namespace AgFem.Tests.Equations;

public class RegionTests
{
    /// <summary>A disk of radius 1/2 with another conductivity, in a field that is uniform far away.</summary>
    private static Problem Inclusion(double contrast, int cells, int order)
    {
        double share = (1 - contrast) / (1 + contrast);
        string outside = $"x * (1 + {share} / 4 / (x^2 + y^2))";
        return new Problem(Shape.Box([-1, -1], [1.03, 1.07]))
        {
            Grid = new(cells),
            Space = new() { Order = order },
            Physics = new Poisson { Source = 0, Exact = $"x * (1 + {share} / 4 / max(x^2 + y^2, 1/4))" },
            Regions = [Region.In(Shape.Ball([0, 0], 0.5)) with { Conductivity = contrast }],
            Boundaries = [Boundary.All.Value(outside)],
        };
    }

    [Test]
    public void CircularInclusion_ConvergesAtTheOptimalRate([Range(1, 4)] int order)
    {
        using Solution coarse = Inclusion(100, 14, order).Solve(), fine = Inclusion(100, 42, order).Solve();

        Assert.That(Log(coarse.Errors.H1 / fine.Errors.H1, 3), Is.GreaterThan(order - 0.25));
        Assert.That(fine.Regions[0].Volume, Is.EqualTo(PI / 4).Within(1e-11));
    }

    [Test]
    public void Contrast_AtMostDoublesTheIterations([Values(1e-6, 1e6)] double contrast)
    {
        int Iterations(double k)
        {
            using Solution solution =
                (Inclusion(k, 40, 2) with { Solver = new() { Type = SolverKind.Iterative } }).Solve();
            return solution.Solver.Iterations;
        }

        Assert.That(Iterations(contrast), Is.AtMost(2 * Iterations(1)));
    }

    [Test]
    public void RandomFlatInterface_ReproducesAKinkedSolution([Range(0, 15)] int seed)
    {
        var random = new Random(seed);
        int dimension = 2 + (seed % 2);
        double[] All(double value) => [.. Enumerable.Repeat(value, dimension)];

        // Every fourth pair lies on a grid plane, with cells of two levels beside it.
        bool isAligned = seed / 2 % 4 == 0;
        double a = isAligned ? 0 : random.NextDouble(), offset = isAligned ? 0.5 : 0.3 + (0.4 * random.NextDouble());
        double contrast = Pow(10, random.Next(-8, 9));
        string s = $"(x + {a} * y - {offset})";
        using Solution solution = new Problem(Shape.Box(All(0), All(1)))
        {
            Grid = new(4),
            Solver = new() { Assembly = seed < 8 ? AssemblyKind.Fast : AssemblyKind.Dealii },
            Physics = new Poisson { Source = 0, Exact = $"min({s}, 0) + max({s}, 0) / {contrast}" },
            Regions = [Region.Where($"{s} > 0") with { Conductivity = contrast }],
            Refinements = [Refinement.In(Shape.Ball([0.6, .. All(0.3)[1..]], 0.01), 0.13)],
            Boundaries = [Boundary.All.Value("exact")],
        }.Solve();

        Assert.That(solution.Errors.H1Relative, Is.LessThan(1e-7), $"contrast {contrast}");
        Assert.That(solution.EnergyEstimate, Is.InRange(0, 1e-7 * solution.Energy));
    }

    [Test]
    public void ThinLayerAndTripleJunction_CarryTheStressOfSpringsInSeries()
    {
        using Solution solution = new Problem(Shape.Box([0, 0], [3, 1]).Named("bar"))
        {
            Grid = new(7),
            Physics = new Elasticity(1000, 0) { Model = PlaneModel.PlaneStress },
            Regions =
            [
                Region.Where("x > 2") with { Young = 500 },
                Region.Where("x > 2 and y > 0.4") with { Young = "250 * 2" },
                Region.Where("1 < x < 1.002") with { Young = 0.01 },
            ],
            Boundaries = [Boundary.On("bar.xmin").Displacement(0, 0), Boundary.On("bar.xmax").Traction(1, 0)],
            Probes = [[3, 0.5], [1, 0.5]],
        }.Solve();

        Assert.That(solution.Probes[0].Value[0], Is.EqualTo((1.998 / 1000) + (1.0 / 500) + 0.2).Within(1e-9));
        Assert.That(
            (solution.Probes[1].Stress.XX, solution.Probes[1].Gradient[0] / 100), Is.EqualTo((1.0, 1.0)).Within(1e-6));
        Assert.That(solution.Regions.Select(region => region.Volume), Is.EqualTo([0.4, 0.6, 0.002]).Within(1e-13));
        Assert.That(solution.Regions.Select(region => region.Energy), Is.EqualTo([0.0004, 0.0006, 0.1]).Within(1e-9));
    }

    [Test]
    public void RegionWithOnlyALoad_IsIntegratedExactlyAndAddsNoUnknowns()
    {
        var plain = new Problem(Shape.Box([0, 0, 0], [10, 10, 2]).Named("board"))
        {
            Grid = new(4),
            Physics = new Poisson { Source = 0.01 },
            Boundaries = [Boundary.On("board.zmin").Value(0)],
        };
        using Solution solution = (plain with
        {
            Regions =
            [
                Region.In(Shape.Ball([4, 5, 1], 0.3)) with { Source = 7 },
                Region.Where("x > 4") with { Source = 0 },
            ],
        }).Solve();

        double halfBall = 2 * PI * 0.027 / 3;
        Assert.That(solution.Dofs, Is.EqualTo(plain.Inspect().Dofs));
        Assert.That(solution.Regions.Select(region => region.Volume), Is.EqualTo([halfBall, 120]).Within(1e-9));
        Assert.That(-solution.Boundaries[0].Resultant[0], Is.EqualTo(0.8 + (6.99 * halfBall)).Within(1e-9));
    }

    /// <summary>A source in a core of radius 1/2, in a disk of radius 1 and conductivity 1.</summary>
    [Test]
    public void HeatedCore_HasAnEstimateNearItsError(
        [Values(null, 1e-3, 1e3)] double? conductivity, [Values(1, 2, 3)] int order)
    {
        Region core = Region.In(Shape.Ball([0, 0], 0.5)) with { Source = 1 };
        using Solution solution = new Problem(Shape.Ball([0, 0], 1))
        {
            Grid = new(13),
            Space = new() { Order = order },
            Physics = new Poisson { Source = 0 },
            Regions = [conductivity is { } k ? core with { Conductivity = k } : core],
            Boundaries = [Boundary.All.Convection(1, 0)],
        }.Solve();

        double energy = PI / 64 * (Log(2) + (0.25 / (conductivity ?? 1)));
        Assert.That(solution.EnergyEstimate / Abs(solution.Energy - energy), Is.InRange(0.5, 20));
    }

    [Test]
    public void SmallInclusion_IsResolvedByAdaptation()
    {
        const double Radius = 0.02, Contrast = 1e-3, Inside = 2 / (1 + Contrast);
        using Solution solution = new Problem(Shape.Box([-1, -1], [1.03, 1.07]))
        {
            Grid = new(6),
            Adapt = new(0.002),
            Physics = new Poisson { Source = 0 },
            Regions = [Region.In(Shape.Ball([0, 0], Radius)) with { Conductivity = Contrast }],
            Boundaries = [Boundary.All.Value($"x * (1 + {(Inside - 1) * Radius * Radius} / (x^2 + y^2))")],
        }.Solve();

        Assert.That(solution.HotSpots[0].IsSingular, Is.False);
        Assert.That(solution.HotSpots[0].Value, Is.EqualTo(Inside).Within(0.4).Percent);
    }

    [Test]
    public void FittedMesh_FollowsTheRegions()
    {
        Problem problem = Inclusion(10, 16, 3);
        using Comparison comparison =
            (problem with { Regions = [.. problem.Regions, Region.Where("y > 0.8") with { Source = 3 }] }).Compare();

        Assert.That(comparison.Difference.EnergyRelative, Is.LessThan(1e-4));
        Assert.That(comparison.Difference.H1Relative, Is.LessThan(1e-2));
        Assert.That(comparison.Warnings, Has.None.Contains("regions"));
    }

    [TestCase("region.0.young=1", "region[0].young", "any of conductivity")]
    [TestCase("region.0.conductivity=-1", "region[0].conductivity", "positive")]
    [TestCase("region.0.in=disk", "region[0]", "changes nothing")]
    [TestCase("region.0.where=x > 0", "region[0].where", "not both")]
    public void WrongRegion_IsRefusedByItsKey(string setting, string key, string words)
    {
        const string Case = """
            shapes.disk = { type = "ball", center = [0, 0], radius = 1 }
            physics.type = "poisson"
            region = [{ in = "disk" }]
            """;
        var error = Assert.Throws<InputException>(
            () => CaseFile.Parse(Case, setting).Run(problem => problem.Inspect()));

        Assert.That(error.Key, Is.EqualTo(key));
        Assert.That(error.Message, Does.Contain(words));
    }
}
