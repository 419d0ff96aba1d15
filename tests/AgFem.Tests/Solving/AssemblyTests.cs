namespace AgFem.Tests.Solving;

/// <summary>The fast kernels against the assembly by deal.II, on real cuts.</summary>
public class AssemblyTests
{
    private static readonly SolverSettings Fast = new() { Assembly = AssemblyKind.Fast, Type = SolverKind.Direct };
    private static readonly SolverSettings Dealii = new() { Assembly = AssemblyKind.Dealii };

    [Test]
    public void Assemblies_AgreeOnCurvedBoundaries(
        [Values] BasisKind basis, [Values(2, 3)] int dimension, [Values] bool isElastic)
    {
        Problem problem = Models.Round(dimension, dimension == 2 ? 8 : 4, dimension == 2 ? 3 : 2);
        AssertAgreement(problem with
        {
            Space = problem.Space with { Basis = basis },
            Physics = Models.Smooth(dimension, isElastic),
            Boundaries = [Boundary.All.Held(isElastic), Boundary.On("a").Where("x > 0.3").Loaded(isElastic)],
        });
    }

    [Test]
    public void Assemblies_AgreeWhereWallsMeet(
        [Values(AggregationKind.Strong, AggregationKind.Weak)] AggregationKind kind) =>
        AssertAgreement(new Problem(Shape.Ball([0, 0], 1).Named("a"))
        {
            Grid = new(7) { Min = [0, 0], Max = [1.1, 1.2] },
            Space = new() { Order = 3, Aggregation = kind },
            Physics = new Poisson { Conductivity = "2 + sin(3 * x * y)", Source = "exp(x)" },
            Boundaries =
            [
                Boundary.On("grid.xmin").Value("1 + y"),
                Boundary.On("grid.ymin").Value("cos(x)"),
                Boundary.On("a").Convection(4, 2),
            ],
        });

    [Test]
    public void Assemblies_AgreeOnAFloatingBody() =>
        AssertAgreement(Models.Round(2, 8, 3) with { Boundaries = [Boundary.All.Flux("exact")] });

    [Test]
    public void Assemblies_AgreeInAThinWall()
    {
        Problem disk = Models.Round(2, 12, 3).Elastic();
        AssertAgreement(disk with { Domain = disk.Domain - Shape.Ball([0, 0], 0.97) });
    }

    [Test]
    public void Assemblies_AgreeAcrossInterfaces([Values(2, 3)] int dimension, [Values] bool varies)
    {
        Problem problem = Models.Round(dimension, dimension == 2 ? 8 : 4, 2);
        Shape core = Shape.Ball(dimension == 2 ? [0.4, 0.1] : [0.4, 0.1, 0], 0.7);
        AssertAgreement(problem with
        {
            Physics = new Poisson { Source = "1 + x" },
            Regions = [Region.In(core) with { Conductivity = varies ? "1e3 * (2 + x * y)" : "1e3" }],
            Boundaries = [Boundary.All.Value("x * y")],
            Refinements = [Refinement.In(Shape.Ball(dimension == 2 ? [-0.3, 0.1] : [-0.3, 0.1, 0], 0.05), 0.2)],
        });
    }

    [Test]
    public void TrilinosIterations_ReachTheDirectSolution([Values] bool isElastic)
    {
        Problem problem = isElastic ? Models.Round(2, 40, 2).Elastic() : Models.Round(2, 40, 2);
        Solution solution = problem.Numbers(Dealii with { Type = SolverKind.Iterative });
        Assert.That(solution.Solver.Iterations, Is.GreaterThan(1));
        Assert.That(solution.Energy, Is.EqualTo(problem.Numbers(Fast).Energy).Within(1e-6).Percent);
    }

    [Test]
    public void Spectra_AreTheSameInBothAssemblies()
    {
        Spectrum expected = Models.Round(2, 6, 3).Numbers(Fast with { Spectrum = true }).Spectrum;
        Spectrum found = Models.Round(2, 6, 3).Numbers(Dealii with { Spectrum = true }).Spectrum;
        Assert.That(found.Min, Is.EqualTo(expected.Min).Within(1e-3).Percent);
        Assert.That(found.Max, Is.EqualTo(expected.Max).Within(1e-3).Percent);
    }

    [Test]
    public void CondensationByDealii_IsRefusedByName() => Assert.That(
        () => Models.Round(2, 4, 2).Numbers(Dealii with { Condense = true }),
        Throws.InstanceOf<InputException>().With.Message.Contains("solver.condense needs the fast assembly"));

    internal static void AssertAgreement(Problem problem)
    {
        Solution expected = problem.Numbers(Dealii), found = problem.Numbers(Fast);
        Assert.That(found.Energy, Is.EqualTo(expected.Energy).Within(1e-6).Percent);
        Assert.That(found.Errors?.L2 ?? 0, Is.EqualTo(expected.Errors?.L2 ?? 0).Within(0.01).Percent);
        double[] resultants = [.. expected.Boundaries.SelectMany(boundary => boundary.Resultant)];
        Assert.That(
            found.Boundaries.SelectMany(boundary => boundary.Resultant),
            Is.EqualTo(resultants).Within(1e-7 * (1 + resultants.Max(Math.Abs))));
    }
}
