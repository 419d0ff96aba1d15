using AgFem.Analyses;
using AgFem.Discretization;
using AgFem.Tests.Solving;
using static AgFem.Shape;

namespace AgFem.Tests.Analyses;

public class AdaptiveRunTests
{
    private const double LShapeEnergy = 0.10703790135;

    private static readonly Problem LShape =
        new(Polygon([0, 0], [1, 0], [1, 1], [-1, 1], [-1, -1], [0, -1]).Rotated(17))
        {
            Grid = new(8),
            Physics = new Poisson { Source = 1 },
            Boundaries = [Boundary.All.Value(0)],
        };

    private static readonly Problem SmallHole = new(Box([0, 0], [100, 100]).Named("p") - Ball([41, 53], 0.5))
    {
        Grid = new(12),
        Physics = new Elasticity(1000, 0.3) { Model = PlaneModel.PlaneStress },
        Boundaries =
            [Boundary.On("p.xmin").Hold(x: 0), Boundary.On("p.ymin").Hold(y: 0), Boundary.On("p.xmax").Traction(1, 0)],
        Probes = [[41, 53.5]],
    };

    [TestCase(0.3, PlaneModel.PlaneStrain, 3)]
    [TestCase(0.4999, PlaneModel.PlaneStress, 3)]
    [TestCase(0.4999, PlaneModel.PlaneStrain, 4)]
    public void ChosenOrder_DoesNotLock(double ratio, PlaneModel model, int order)
    {
        Problem problem = SmallHole with
        {
            Physics = new Elasticity(1000, ratio) { Model = model },
            Adapt = new AdaptSettings(0.01),
        };
        Assert.That(AdaptOrder.Chosen(problem).Space.Order, Is.EqualTo(order));
    }

    /// <summary>A polynomial has next to no estimated error, so the solver may not stop early on it.</summary>
    [Test]
    public void Iterations_StopFarBelowTheEstimate_UnlessAToleranceIsGiven([Values] bool isPolynomial)
    {
        Problem problem = LShape with { Grid = new(24), Adapt = new(0.01) { Goals = AdaptGoals.Energy } };
        if (isPolynomial)
        {
            problem = problem with
            {
                Physics = new Poisson { Exact = "x*y" },
                Boundaries = [Boundary.All.Value("x*y")],
            };
        }
        var iterative = new SolverSettings { Type = SolverKind.Iterative };
        Solution early = problem.Numbers(iterative), full = problem.Numbers(iterative with { Tolerance = 1e-10 });

        Assert.That(full.Solver.Residual, Is.AtMost(1e-10));
        Assert.That(early.Solver.Residual, isPolynomial ? Is.AtMost(1e-10) : Is.GreaterThan(1e-8));
        Assert.That(early.Energy, Is.EqualTo(full.Energy).Within((0.01 * full.EnergyEstimate) + (1e-9 * full.Energy)));
    }

    /// <summary>On uniform grids it falls as N^-2/3, whatever the order.</summary>
    [TestCase(2, 1e-4, 1e-6)]
    [TestCase(3, 1e-5, 3e-8)]
    [TestCase(4, 1e-5, 1e-8)]
    public void EnergyErrorOfTheLShape_FallsAtTheOptimalRate(int order, double loose, double tight)
    {
        (double Dofs, double Error) At(double tolerance)
        {
            Solution solution = (LShape with
            {
                Space = new() { Order = order },
                Adapt = new(tolerance) { Goals = AdaptGoals.Energy },
            }).Numbers();
            Assert.That(solution.Adapt.Converged);
            Assert.That(solution.Energy, Is.EqualTo(LShapeEnergy).Within(300 * tolerance).Percent);
            return (solution.Dofs, Math.Abs(solution.Energy - LShapeEnergy));
        }

        ((double few, double large), (double many, double small)) = (At(loose), At(tight));
        Assert.That(Math.Log(large / small) / Math.Log(many / few), Is.GreaterThan(0.9 * order));
    }

    [Test]
    public void HoleWithinACell_IsWarnedOf_AndThenResolved()
    {
        Solution coarse = SmallHole.Numbers();
        Assert.That(
            coarse.Warnings.Where(warning => warning.Contains("accuracy")).ToArray(),
            Has.Length.EqualTo(1).And.All.Contains("stress at probe 0").And.All.Contains("[adapt]"));

        Solution fine = (SmallHole with { Adapt = new(0.005) }).Numbers();
        Assert.That(new[] { fine.Probes[0].Stress.XX, fine.Peak.Value }, Is.All.EqualTo(3.0005).Within(0.5).Percent);
        Assert.That((fine.Adapt.Converged, fine.Warnings.Count, fine.Problem.Space.Order), Is.EqualTo((true, 0, 3)));
        Assert.That(fine.Adapt.Steps, Has.Count.LessThanOrEqualTo(4));
    }

    [Test]
    public void CavityInASolid_GetsItsPeak()
    {
        Solution solution = new Problem(Ball([0, 0, 0], 1).Named("outer") - Ball([0, 0, 0], 0.05))
        {
            Grid = new(5),
            Physics = new Poisson(),
            Boundaries = [Boundary.On("outer").Value("x")],
            Adapt = new(0.03),
        }.Numbers();
        Assert.That(solution.Peak.Value, Is.EqualTo(1.5).Within(3).Percent);
        Assert.That(solution.Adapt.Converged);
    }

    [Test]
    public void Guess_IsTheSolutionWhereTheCoarseGridHeldIt([Values] BasisKind basis)
    {
        Problem problem = Models.Round(2, 7, 3) with
        {
            Space = new() { Order = 3, Basis = basis },
            Physics = Models.With(isElastic: true, ["x^3 - y^2", "x*y^2"]),
            Boundaries = [Boundary.All.Displacement("exact")],
            Solver = new() { Type = SolverKind.Iterative, Tolerance = 1e-7 },
        };
        using Solution coarse = (problem with { Solver = new() { Type = SolverKind.Direct } }).Solve();
        DiscreteProblem finer =
            (problem with { Refinements = [Refinement.In(Ball([0.7, 0.7], 0.2), 0.1)] }).Inspect().Discretization;
        using Solution solution = Solver.Solve(finer, AdaptGuess.From(coarse, finer));
        Assert.That((solution.Solver.Iterations, solution.Errors.H1Relative < 1e-8), Is.EqualTo((0, true)));
    }

    [Test]
    public void Threads_ChangeNoStep()
    {
        IEnumerable<long> Steps(int threads) =>
            (SmallHole with { Adapt = new(0.01), Threads = threads }).Numbers().Adapt.Steps.Select(step => step.Dofs);
        Assert.That(Steps(3), Is.EqualTo(Steps(1)));
    }

    [Test]
    public void LimitOnUnknowns_GivesTheBestAnswerAndAWarning()
    {
        Solution solution = (LShape with { Adapt = new(1e-9) { MaxDofs = 2000 } }).Numbers();
        Assert.That(solution.Dofs, Is.InRange(1000, 2000));
        Assert.That(solution.Adapt.Converged, Is.False);
        Assert.That(solution.Energy, Is.EqualTo(LShapeEnergy).Within(3 * solution.EnergyEstimate));
        Assert.That(solution.Warnings, Has.One.Contains("accuracy").And.One.Contains("adapt.max_dofs"));
    }

    [Test]
    public void ProbeOnASingularity_DoesNotKeepTheRunGoing()
    {
        Solution solution = (LShape with { Probes = [[0, 0]], Adapt = new(0.02) }).Numbers();
        Assert.That(solution.Adapt.Converged);
        Assert.That(solution.Dofs, Is.LessThan(5000));
        Assert.That(solution.Warnings, Has.One.Contains("No grid settles the flux at probe 0"));
    }

    [Test]
    public void PoleOfTheSource_IsFoundToBeSingular()
    {
        Solution solution = (Models.Round(2, 8, 2) with
        {
            Physics = new Poisson { Source = "(x^2 + y^2)^-0.6" },
            Boundaries = [Boundary.All.Value(0)],
            Adapt = new(0.02),
        }).Numbers();
        Assert.That((solution.Adapt.Converged, solution.HotSpots[0].IsSingular), Is.EqualTo((true, true)));
    }

    [Test]
    public void ToleranceBelowRounding_EndsWithAWarning()
    {
        Solution solution = (Models.Round(2, 4, 2) with
        {
            Physics = new Poisson { Source = 1 },
            Boundaries = [Boundary.All.Value(0)],
            Adapt = new(1e-15),
        }).Numbers();
        Assert.That(solution.Adapt.Converged, Is.False);
        Assert.That(solution.Warnings, Has.One.Contains("Refinement stopped"));
    }

    [TestCase("adapt.tolerance=0", "between 0 and 1")]
    [TestCase("adapt.goals=['energy']", "tolerance")]
    [TestCase("adapt={tolerance=0.1,goals=['enrgy']}", "energy")]
    [TestCase("adapt={tolerance=0.1,goals=[]}", "one or more")]
    [TestCase("adapt={tolerance=0.1,max_dofs=0}", "positive")]
    public void BadSetting_IsRefusedWithItsMend(string setting, string mend)
    {
        using var workspace = new Workspace();
        string file = workspace.Write("a.toml", "shapes.a = { type = 'ball', center = [0, 0], radius = 1 }");
        Assert.That(
            () => CaseFile.Load(file, setting), Throws.InstanceOf<InputException>().With.Message.Contains(mend));
    }
}
