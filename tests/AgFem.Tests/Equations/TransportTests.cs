using AgFem.Tests.Solving;
using static System.FormattableString;
using static System.Math;

namespace AgFem.Tests.Equations;

/// <summary>Anisotropy, advection and reaction.</summary>
public class TransportTests
{
    private const double BesselRoot = 2.404825557695773;

    /// <summary>The unit square, cut by the grid on all sides.</summary>
    private static readonly Problem Square = new(Shape.Box([0, 0], [1, 1]).Named("a"))
    {
        Grid = new(12) { Min = [-0.03, -0.05], Max = [1.02, 1.04] },
        Space = new() { Order = 3 },
    };

    private static readonly BoundaryCondition[] Ends =
        [Boundary.On("a.xmin").Value(0), Boundary.On("a.xmax").Value(1)];

    [TestCase(2, SolverKind.Auto, AggregationKind.Strong)]
    [TestCase(2, SolverKind.Iterative, AggregationKind.Strong)]
    [TestCase(2, SolverKind.Auto, AggregationKind.Weak)]
    [TestCase(3, SolverKind.Auto, AggregationKind.Strong)]
    public void Quadratic_IsFoundUnderEachCondition(int dimension, SolverKind type, AggregationKind aggregation)
    {
        Problem round = Models.Round(dimension, dimension == 2 ? 9 : 4, 2);
        Solution solution = (round with
        {
            Space = round.Space with { Aggregation = aggregation },
            Physics = new Poisson
            {
                ConductivityMatrix =
                    dimension == 2 ? [["3 + x", "y/2"], ["0.5*y", 1]] : [[3, 1, 0], [1, 2, 0.5], [0, 0.5, 1]],
                Velocity = dimension == 2 ? ["4 - y", "x"] : [3, -1, 2],
                Reaction = -3,
                Exact = dimension == 2 ? "x^2 - 3*x*y + y + 1" : "x^2 - 3*x*y + y*z + 1",
            },
            Boundaries =
            [
                Boundary.All.Value("exact"), Boundary.All.Where("x > 0.5").Flux("exact"),
                Boundary.All.Where("y > 0.6").Convection(1e9, "exact"),
                Boundary.All.Where("y < -0.6").Convection(2, "exact"),
            ],
        }).Numbers(new() { Type = type });
        Assert.That(solution.Errors.H1Relative, Is.LessThan(dimension == 2 ? 1e-6 : 1e-4));
        Assert.That(solution.Solver.Assembly, Is.EqualTo(AssemblyKind.Dealii));
    }

    /// <summary>k = diag(a^2, b^2) turns an ellipse of those radii into the unit disk. All is then turned.</summary>
    [Test]
    public void Ellipse_ConductsAsADisk([Values(2.0, 10.0)] double a)
    {
        (double c, double s) = (Cos(PI / 6), Sin(PI / 6));
        double mixed = ((a * a) - 1) * c * s;
        var problem = new Problem(Shape.Ellipsoid([0, 0], [a, 1]).Rotated(30))
        {
            Grid = new(20),
            Space = new() { Order = 3 },
            Physics = new Poisson
            {
                ConductivityMatrix = [[(a * a * c * c) + (s * s), mixed], [mixed, (a * a * s * s) + (c * c)]],
                Source = 4,
            },
            Boundaries = [Boundary.All.Value(0)],
            Probes = [[0, 0]],
        };
        Solution solution = problem.Numbers();
        Assert.That(solution.Probes[0].Value[0], Is.EqualTo(1).Within(1e-6));
        Assert.That(solution.Energy, Is.EqualTo(PI * a).Within(1e-4).Percent);
        Assert.That(solution.Boundaries[0].Resultant[0], Is.EqualTo(-4 * PI * a).Within(1e-4).Percent);
        Assert.That(solution.Peak.Value, Is.EqualTo(2 * a).Within(1).Percent);

        Solution modes = (problem with
        {
            Space = new() { Order = 6 },
            Physics = (Poisson)problem.Physics with { Reaction = -2 },
            Analysis = new NaturalModes(1),
        }).Numbers();
        Assert.That(modes.Modes[0].Eigenvalue, Is.EqualTo((BesselRoot * BesselRoot) - 2).Within(0.05).Percent);
    }

    [Test]
    public void BoundaryLayer_IsWarnedOf_AndResolvedByAdaptation()
    {
        const double Speed = 200;
        Problem layer = Square with
        {
            Physics = new Poisson { Velocity = [Speed, 0] },
            Boundaries = Ends,
            Probes = [[1 - (1 / Speed), 0.5]],
        };
        Solution coarse = layer.Numbers();
        Assert.That(coarse.Warnings, Has.One.Contains("Peclet number is 2.92").And.One.Contains("accuracy"));
        Assert.That(coarse.EnergyEstimate, Is.GreaterThan(Abs(coarse.Energy - (Speed / 4))));

        Solution fine = (layer with { Adapt = new(3e-3) { Goals = AdaptGoals.Energy } }).Numbers();
        Assert.That(fine.Warnings, Has.None.Contains("Peclet"));
        Assert.That(fine.Energy, Is.EqualTo(Speed / 4).Within(fine.EnergyEstimate).And.EqualTo(Speed / 4).Within(0.15));
        Assert.That(fine.Probes[0].Value[0], Is.EqualTo(1 / E).Within(1e-3));
        Assert.That(fine.Boundaries[1].Resultant[0], Is.EqualTo(Speed).Within(0.01).Percent);
    }

    /// <summary>With next to no conduction, only upwinding takes the value in, and over the interface.</summary>
    [Test]
    public void Inflow_IsCarriedAcrossAnInterface()
    {
        Solution solution = (Square with
        {
            Physics = new Poisson { Conductivity = 1e-9, Velocity = [1, 0], Reaction = 1 },
            Regions = [Region.Where("x > 0.43") with { Reaction = 3 }],
            Boundaries = [Boundary.On("a.xmin").Value("1 + y")],
            Probes = [[0.9, 0.5]],
        }).Numbers();
        Assert.That(solution.Probes[0].Value[0], Is.EqualTo(1.5 * Exp(-0.43 - (3 * 0.47))).Within(1e-4));
    }

    /// <summary>The slope along y is 1, and that along x kinks to keep the flux across at 5.</summary>
    [Test]
    public void Kink_FollowsTheConormal([Values] bool isRegion, [Values(1.0, 1e4)] double contrast)
    {
        string Entry(double left, double right) => Invariant($"{left} + ({right - left}) * step(x - 0.43)");
        Field[][] beyond = [[4 * contrast, -contrast], [-contrast, contrast]];
        double slope = (5 + contrast) / (4 * contrast);
        string exact = Invariant($"y + 2*x + ({slope - 2}) * max(x - 0.43, 0)");
        Solution solution = (Square with
        {
            Physics = new Poisson
            {
                ConductivityMatrix = isRegion
                    ? [[2, 1], [1, 3]]
                    : [[Entry(2, 4 * contrast), Entry(1, -contrast)], [Entry(1, -contrast), Entry(3, contrast)]],
                Velocity = [1, -2],
                Source = Invariant($"({slope - 2}) * step(x - 0.43)"),
                Exact = exact,
            },
            Regions = isRegion ? [Region.Where("x > 0.43") with { ConductivityMatrix = beyond }] : [],
            Boundaries = [Boundary.All.Value(exact), Boundary.On("a.xmax").Flux(5)],
        }).Numbers();
        Assert.That(solution.Errors.H1Relative, Is.LessThan(1e-8));
    }

    [Test]
    public void Reaction_HoldsAnInsulatedBody_AndOnlyThatOne()
    {
        Solution solution = new Problem(Shape.Box([0, 0], [1, 1]).Named("a") + Shape.Ball([2, 0.5], 0.5))
        {
            Grid = new(30),
            Space = new() { Order = 3 },
            Physics = new Poisson { ConductivityMatrix = [[1, 0], [0, 7]] },
            Regions = [Region.Where("x < 1.2") with { Reaction = 25 }],
            Boundaries = [Boundary.On("a.xmax").Flux(5)],
            Probes = [[1, 0.3], [2, 0.5]],
        }.Numbers();
        Assert.That(solution.Probes.Select(probe => probe.Value[0]), Is.EqualTo([1 / Tanh(5), 0]).Within(1e-4));
        Assert.That(solution.Warnings, Has.One.Contains("zero mean"));
    }

    /// <summary>u = sin(w x) / sin(w), which is indefinite from w = pi on, and resonates at 2 pi.</summary>
    [TestCase(4.0, SolverKind.Iterative)]
    [TestCase(4.0, SolverKind.Direct)]
    [TestCase(6.282, SolverKind.Direct)]
    public void NegativeReaction_GivesAWave_WhoseErrorIsEstimated(double w, SolverKind type)
    {
        Solution solution = (Square with
        {
            Space = new() { Order = 2 },
            Physics = new Poisson { Reaction = -w * w },
            Boundaries = Ends,
        }).Numbers(new() { Type = type });
        double error = Abs(solution.Energy - (w * w / 4 * (1 + (Sin(2 * w) / (2 * w))) / Pow(Sin(w), 2)));
        Assert.That(solution.EnergyEstimate / error, Is.InRange(0.5, 20));
        Assert.That(error / solution.Energy, w < 6 ? Is.LessThan(1e-3) : Is.GreaterThan(0.05));
        Assert.That(solution.Warnings.Any(warning => warning.Contains("accuracy")), Is.EqualTo(w > 6));
    }

    [Test]
    public void Transient_CarriesAndDampsAWave()
    {
        Solution solution = (Square with
        {
            Grid = Square.Grid with { Cells = [7] },
            Physics = new Poisson
            {
                ConductivityMatrix = [[0.2, 0.05], [0.05, 0.1]],
                Velocity = [2, 1],
                Reaction = -0.6,
                Capacity = 2,
                Source = 0,
                Exact = "exp(-0.25*t) * sin(2*x + y - 2.5*t)",
            },
            Boundaries = [Boundary.All.Value("exact")],
            Analysis = new Transient(1) { Step = 0.05 },
        }).Numbers();
        Assert.That(solution.Errors.L2Relative, Is.LessThan(1e-4));
    }

    [Test]
    public void Comparison_CoversAllThree([Values] bool isHeld)
    {
        using Comparison both = (Models.Round(2, 12, 3) with
        {
            Physics = new Poisson
            {
                ConductivityMatrix = [[2, "x/2"], ["x/2", 1]],
                Velocity = ["-5*y", "5*x"],
                Reaction = -3,
                Source = "1 + x",
            },
            Boundaries = isHeld ? [Boundary.All.Value("y")] : [],
        }).Compare(meshSize: 0.1);
        Assert.That(both.Agrees(1e-3));
    }

    [Test]
    public void InflowWithoutAValue_IsWarnedOf()
    {
        IReadOnlyList<string> Warnings(double speed) =>
            (Square with { Physics = new Poisson { Velocity = [speed, 0] }, Boundaries = Ends[..1] })
            .Inspect().Warnings;
        Assert.That(Warnings(20), Is.Empty);
        Assert.That(Warnings(-20), Has.One.Contains("flow enters near (1,"));
    }

    [Test]
    public void WhatCannotWork_IsRefusedByName()
    {
        static Problem With(Poisson physics) => Square with { Physics = physics, Boundaries = Ends };
        static Problem Matrix(params Field[][] rows) => With(new() { ConductivityMatrix = rows });
        Problem flow = With(new() { Velocity = [1, 0] });
        (Problem Problem, string Key, string Words)[] wrong =
        [
            (Matrix([1, 2], [2, 1]), "physics.conductivity", "positive definite"),
            (Matrix([-1, 0], [0, -1]), "physics.conductivity", "positive definite"),
            (Matrix([1, "2*x"], ["2*x", 1]), "physics.conductivity", "determinant"),
            (Matrix([1, 0], [0, Field.From((x, _) => 0.9 - x)]), "physics.conductivity", "determinant"),
            (Matrix([1, 0.1], [0.2, 1]), "physics.conductivity", "symmetric"),
            (Matrix([1, 0], [0]), "physics.conductivity", "2 rows of 2"),
            (With(new() { Conductivity = 2, ConductivityMatrix = [[1, 0], [0, 1]] }), "physics.conductivity", "both"),
            (With(new() { Velocity = [1, 0, 0] }), "physics.velocity", "3 components"),
            (With(new() { Velocity = ["t", 0] }), "physics.velocity", "time"),
            (With(new() { Reaction = "sqrt(x - 0.5)" }), "physics.reaction", "NaN"),
            (flow with { Boundaries = [] }, "boundary", "velocity"),
            (flow with { Analysis = new NaturalModes() }, "physics.velocity", "symmetric"),
            (flow with { Solver = new() { Assembly = AssemblyKind.Fast } }, "solver.assembly", "physics.velocity"),
            (flow with { Solver = new() { Condense = true } }, "solver.condense", "physics.velocity"),
            (flow with { Solver = new() { Spectrum = true } }, "physics.velocity", "spectrum"),
            (With(new() { Reaction = -20 }) with { Analysis = new NaturalModes(1) }, "physics.reaction", "is -10.130"),
        ];
        foreach ((Problem problem, string key, string words) in wrong)
        {
            Assert.That(
                () => problem.Solve(),
                Throws.TypeOf<InputException>().With.Property("Key").EqualTo(key).And.Message.Contains(words));
        }
    }

    [Test]
    public void CaseFile_GivesEachTermToThePhysicsAndToRegions()
    {
        using var workspace = new Workspace();
        using Solution solution = CaseFile.Parse("""
            shapes.a = { type = "box", min = [0, 0], max = [1, 1] }
            grid.cells = 6
            parameters.k = 2
            boundary = [{ on = "all", value = "x + y" }]
            region = [{ where = "x > 0.4", conductivity = 3, velocity = [0, 5], reaction = 0, source = 5 }]

            [physics]
            type = "poisson"
            conductivity = [["k", 1], [1, 4]]
            velocity = [2, 0]
            reaction = 1
            source = "2 + x + y"
            """).Problem.Solve();
        Assert.That(solution.Energy, Is.EqualTo((0.4 * 4) + (0.6 * 3)).Within(1e-9));
        solution.WriteVtu(workspace["u.vtu"]);
        Assert.That(File.ReadAllText(workspace["u.vtu"]), Does.Contain("Name=\"flux\""));
    }
}
