using System.Globalization;
using static System.Math;

namespace AgFem.Tests.Checks;

/// <summary>Data with jumps, peaks and poles, which Gauss points alone would miss.</summary>
public class RoughDataTests
{
    private static readonly Problem Square = new(Shape.Box([0, 0], [1, 1]).Named("a"))
    {
        Grid = new(5),
        Threads = 1,
        Physics = new Poisson(),
        Boundaries = [Boundary.On("a.ymin").Value(0)],
    };

    private static readonly Problem Disk =
        Square with { Domain = Shape.Ball([0, 0], 1), Boundaries = [Boundary.All.Value(0)] };

    private static IEnumerable<TestCaseData> Sources() =>
    [
        new("step(0.01 - abs(x - 0.41))*step(0.002 - abs(y - 0.53))", 8e-5),
        new("step(0.01 - hypot(x - 0.41, y - 0.53))", 1e-4 * PI),
        new("max(0, 0.01 - abs(x - 0.41))", 1e-4),
        new("2 + sign(x - y - 0.5)", 1.25),
        new("exp(-((x - 0.41)^2 + (y - 0.53)^2)/1e-8)", 1e-8 * PI),
        new("1 + 1e4*exp(-((x - 0.41)^2 + (y - 0.53)^2)/1e-4)", 1 + PI),
        new("exp(-(1 - y)/1e-4)", 1e-4),
        new("1/hypot(x, y)", 2 * Asinh(1)),
    ];

    [TestCaseSource(nameof(Sources))]
    public void Source_HasItsTotal(string source, double total) =>
        Assert.That(
            Outflow(Square with { Physics = new Poisson { Source = source } }), Is.EqualTo(total).Within(1e-5 * total));

    [Test]
    public void PeakOnACurvedBoundary_CountsOnlyWithin() => Assert.That(
        Outflow(Disk with { Physics = new Poisson { Source = "exp(-((x - 0.6)^2 + (y - 0.8)^2)/1e-10)/1e-10" } }),
        Is.EqualTo(PI / 2).Within(1e-4));

    [Test]
    public void PeakInARegionOfLoad_CountsOnlyWithin() => Assert.That(
        Outflow(Square with
        {
            Regions = [Region.Where("x > 0.43") with { Source = "exp(-((x - 0.43)^2 + (y - 0.5)^2)/1e-6)" }],
        }),
        Is.EqualTo(1e-6 * PI / 2).Within(1e-11));

    [Test]
    public void FluxOnASphere_IsSplitAlongItsJump()
    {
        using Solution solution = (Square with
        {
            Domain = Shape.Ball([0, 0, 0], 1),
            Grid = new(3),
            Boundaries = [Boundary.All.Flux("step(0.01 - abs(z - 0.5))"), Boundary.All.Where("z < 0").Value(0)],
        }).Solve();
        Assert.That(solution.Boundaries[0].Resultant[0], Is.EqualTo(0.04 * PI).Within(1e-8));
    }

    [Test]
    public void NarrowLoads_BalanceAFloatingBody()
    {
        using Solution solution = (Square with
        {
            Physics = new Poisson { Source = "100*step(0.005 - abs(x - 0.41))" },
            Boundaries = [Boundary.On("a.xmax").Flux("-50*step(0.01 - abs(y - 0.73))")],
        }).Solve();
        Assert.That(solution.Warnings, Has.Some.EndWith("solved with zero mean."));
    }

    [Test]
    public void NarrowValueOnAWall_DrivesItsMeanFlow()
    {
        using Solution solution = (Square with
        {
            Grid = new(16),
            Boundaries = [Boundary.On("a.ymin").Value(0), Boundary.On("a.ymax").Value("step(0.004 - abs(x - 0.42))")],
        }).Solve();
        Assert.That(-solution.Boundaries[0].Resultant[0], Is.EqualTo(0.008).Within(1e-4));
    }

    [TestCase("1/y^2")]
    [TestCase("1/y")]
    public void FluxWithoutAnIntegral_IsRefused(string flux) => Assert.That(
        () => Outflow(Square with { Boundaries = [.. Square.Boundaries, Boundary.On("a.xmax").Flux(flux)] }),
        Throws.TypeOf<InputException>().With.Message.Contain("cannot be integrated near (1, "));

    [Test]
    public void FluxWithAnIntegrablePole_HasItsTotal() => Assert.That(
        Outflow(Square with { Boundaries = [.. Square.Boundaries, Boundary.On("a.xmax").Flux("1/sqrt(y)")] }),
        Is.EqualTo(2).Within(1e-5));

    [TestCase("1 - 0.999*step(0.001 - abs(y - 0.413))", 0.998 + 2)]
    [TestCase("1 + step(y - 0.25) + step(y - 0.5) + step(y - 0.75)", 25.0 / 48)]
    [TestCase("2 + sign(y - 0.3) - 9*step(y - 1.5)", 0.3 + (0.7 / 3))]
    public void JumpInAMaterial_IsAnInterface(string conductivity, double resistance)
    {
        using Solution solution = (Square with
        {
            Physics = new Poisson { Conductivity = conductivity },
            Boundaries = [.. Square.Boundaries, Boundary.On("a.ymax").Flux(1)],
        }).Solve();
        Assert.That(solution.At(0.5, 1).Value[0], Is.EqualTo(resistance).Within(1e-8));
    }

    [TestCase("1 - 2*step(1e-6 - abs(x - 0.413))")]
    [TestCase("1 - 2*exp(-((x - 0.413)^2 + (y - 0.7)^2)/1e-8)")]
    public void NarrowNegativeConductivity_IsRefused(string conductivity) => Assert.That(
        () => (Square with { Physics = new Poisson { Conductivity = conductivity } }).Inspect(),
        Throws.TypeOf<InputException>().With.Property("Key").EqualTo("physics.conductivity"));

    [Test]
    public void Delegate_IsWarnedOfWhenAFinerRuleDiffers([Values] bool jumps)
    {
        Field source = Field.From((x, y) => jumps ? (Abs(x - 0.43) < 0.02 ? 1 : 0) : Sin(x + y));
        using Solution solution = (Square with { Physics = new Poisson { Source = source } }).Solve();
        Assert.That(solution.Warnings.Any(warning => warning.Contains("a finer rule", StringComparison.Ordinal)),
            Is.EqualTo(jumps));
    }

    [Test]
    public void StiffConvection_PassesThePatchTest(
        [Values(1e3, 1e12, 1e30)] double coefficient,
            [Values(AssemblyKind.Fast, AssemblyKind.Dealii)] AssemblyKind assembly)
    {
        using Solution solution = (Disk with
        {
            Physics = new Poisson { Conductivity = "2 + x", Exact = "300 + x^2 - x*y" },
            Boundaries = [Boundary.All.Convection(coefficient, "exact")],
            Solver = new() { Assembly = assembly },
        }).Solve();
        Assert.That(solution.Errors.H1Relative, Is.LessThan(1e-8));
    }

    [Test]
    public void StiffConvection_TendsToAFixedValue()
    {
        Problem problem = Disk with { Physics = new Poisson { Source = 1 } };
        using Solution held = (problem with { Boundaries = [Boundary.All.Value("sin(3*x)")] }).Solve();
        using Solution cooled = (problem with { Boundaries = [Boundary.All.Convection(1e12, "sin(3*x)")] }).Solve();
        Assert.That(cooled.At(0.3, 0.4).Value[0], Is.EqualTo(held.At(0.3, 0.4).Value[0]).Within(1e-8));
    }

    [Test]
    public void RandomExpression_HasOneTotalOnAnyGrid([Range(0, 11)] int seed, [Values] bool isShape)
    {
        string text = Draw(new Random(seed), depth: 3);
        double Total(int cells)
        {
            Problem problem = Square with { Grid = new(cells), Space = new() { Order = 3 } };
            if (!isShape)
                return Outflow(problem with { Physics = new Poisson { Source = text } });

            // The frame keeps the domain from being empty.
            Shape shape = (Shape.Implicit(2, text) & Square.Domain) + Shape.Box([0, -0.1], [1, 0]);
            return (problem with { Domain = shape, Physics = null, Boundaries = [] }).Inspect().Volume;
        }

        Assert.That(Total(4), Is.EqualTo(Total(7)).Within(1e-6), text);
    }

    private static string Draw(Random random, int depth)
    {
        string Number(double from, double to) =>
            $"({(from + ((to - from) * random.NextDouble())).ToString("F3", CultureInfo.InvariantCulture)})";
        string Part() => Draw(random, depth - 1);
        return (depth == 0 ? random.Next(3) : random.Next(3, 10)) switch
        {
            0 => $"({Number(-1, 1)}*(x - 0.5) + {Number(-1, 1)}*(y - {Number(0, 1)}))",
            1 => $"(hypot(x - {Number(0, 1)}, y - {Number(0, 1)}) - {Number(0.05, 0.5)})",
            2 => $"(y - 0.5 - {Number(0, 0.4)}*sin({Number(1, 6)}*x))",
            3 => $"(abs({Part()}) - {Number(0.01, 0.2)})",
            4 => $"min({Part()}, {Part()})",
            5 => $"max({Part()}, {Part()})",
            6 => $"({Part()} + {Number(-0.3, 0.3)}*step({Part()}))",
            7 => $"({Part()} * sign({Part()}))",
            8 => $"({Part()} + 0.1*asin(sin({Number(3, 12)}*x + y)))",
            _ => $"({Part()} + 0.05*atan2(y - {Number(0, 1)}, x - {Number(0, 1)}))",
        };
    }

    private static double Outflow(Problem problem)
    {
        using Solution solution = problem.Solve();
        return -solution.Boundaries[0].Resultant[0];
    }
}
