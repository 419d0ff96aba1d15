using AgFem.Discretization;
using AgFem.Interop;
using AgFem.Solving;

namespace AgFem.Tests.Solving;

public class NativeSystemTests
{
    private static readonly SolverSettings Iterative = new() { Type = SolverKind.Iterative };

    [OneTimeSetUp]
    public void StartTheLibrary() => NativeStatus.Start();

    [Test]
    public void OneSetUp_ServesManyLoads(
        [Values(AssemblyKind.Fast, AssemblyKind.Dealii)] AssemblyKind assembly,
        [Values(SolverKind.Direct, SolverKind.Iterative)] SolverKind type)
    {
        SolverSettings settings = new() { Assembly = assembly, Type = type };
        DiscreteProblem Sector(int k) => Discretize(new Problem(Shape.Ball([0, 0], 1).Named("a"))
        {
            Grid = new(8) { Min = [0, 0], Max = [1.1, 1.2] },
            Physics = new Poisson { Exact = $"{k} * (x^2 + y^2) + 1" },
            Boundaries = [Boundary.All.Value("exact"), Boundary.On("grid.ymin").Flux("exact")],
            Solver = settings,
        });

        using var system = NativeSystem.Assemble(Sector(1));
        foreach (int k in new[] { 2, -3, 5 })
        {
            DiscreteProblem loads = Sector(k);
            system.Load(_ => loads.Equation, loads.Space.FixedValues);
            double[] solution = new double[loads.Space.FreeCount];
            system.Solve(settings, solution);
            SystemResults results = system.Results(solution);
            results.Field.Dispose();
            Assert.That(results.Totals.energy, Is.EqualTo(k * k * Math.PI / 4).Within(1e-4).Percent);
            Assert.That(results.Energies.Sum(), Is.EqualTo(results.Totals.energy).Within(1e-10).Percent);
            Assert.That(results.Resultants[0], Is.EqualTo(k * Math.PI).Within(1e-4).Percent);
        }
    }

    [Test]
    public void LoadsForOtherConditions_AreRefused()
    {
        Problem disk = Models.Round(2, 4, 2);
        using var system = NativeSystem.Assemble(Discretize(disk));
        DiscreteProblem other = Discretize(disk with { Boundaries = [Boundary.All.Flux("exact")] });
        Assert.That(() => system.Load(_ => other.Equation), Throws.ArgumentException);
    }

    [Test]
    public void ShiftAndInvert_FindsTheLowestEigenvalueOfADisk(
        [Values(AssemblyKind.Fast, AssemblyKind.Dealii)] AssemblyKind assembly)
    {
        const double Shift = 5, BesselZero = 2.404825557695773;
        SolverSettings settings = new() { Assembly = assembly };
        DiscreteProblem disk = Discretize(Models.Round(2, 10, 4) with
        {
            Physics = new Poisson { Source = 1 },
            Boundaries = [Boundary.All.Value(0)],
            Solver = settings,
        });
        using var shifted = NativeSystem.Assemble(disk, new OperatorWeights(1, -Shift));
        using var mass = NativeSystem.Assemble(disk, new OperatorWeights(0, 1));
        double[] mode = shifted.RightHandSide();
        for (int step = 0; step < 8; step++)
            shifted.Solve(settings, mode, mass.Multiply(mode));
        double Square(NativeSystem matrix) => mode.Zip(matrix.Multiply(mode), (a, b) => a * b).Sum();
        Assert.That(Shift + (Square(shifted) / Square(mass)), Is.EqualTo(BesselZero * BesselZero).Within(1e-6));
    }

    [Test]
    public void Guess_SavesIterationsAndChangesNothing([Values] bool floats)
    {
        Problem disk = Models.Round(2, 16, 3);
        DiscreteProblem model = Discretize(floats ? disk with { Boundaries = [Boundary.All.Flux("exact")] } : disk);
        using var system = NativeSystem.Assemble(model);
        double[] expected = new double[model.Space.FreeCount];
        int fromZero = system.Solve(Iterative, expected).iterations;

        var random = new Random(1);
        double[] near = [.. expected.Select(value => value + (1e-8 * random.NextDouble()))];
        double[] wild = [.. expected.Select(_ => 1e12 * random.NextDouble())];
        Assert.That(system.Solve(Iterative, near).iterations, Is.LessThan(fromZero / 2));
        Assert.That(system.Solve(Iterative, wild).iterations, Is.LessThan(fromZero + 3));
        Assert.That(near, Is.EqualTo(expected).Within(1e-6));
        Assert.That(wild, Is.EqualTo(expected).Within(1e-6));
    }

    private static DiscreteProblem Discretize(Problem problem) => problem.Inspect().Discretization;
}
