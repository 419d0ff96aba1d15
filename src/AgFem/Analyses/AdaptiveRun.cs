using System.Diagnostics;
using AgFem.Checks;
using AgFem.Discretization;
using AgFem.Estimates;
using AgFem.Grids;

namespace AgFem.Analyses;

/// <summary>
/// Solves a problem and estimates its errors. With <see cref="Problem.Adapt"/>, it then refines and solves again until
/// the goals are met or a limit is reached. Every decision rests on numbers that all ranks share.
/// </summary>
internal sealed class AdaptiveRun
{
    private const int MostSteps = 40;

    /// <summary>A step is not worth its time when a limit lets it add less than this share of the unknowns.</summary>
    private const double LeastGrowth = 0.05;

    /// <summary>
    /// The error has stalled when so many times the unknowns, or so many steps, have not lowered it by this factor.
    /// </summary>
    private const double StallGrowth = 6, StallSteps = 6, StallGain = 0.8;

    /// <summary>Within this factor of rounding, residuals are mostly noise.</summary>
    private const double NearRounding = 20;

    /// <summary>The budget errs on the low side, and the last solution is kept while the next is found.</summary>
    private const double MemoryMargin = 1.5;

    /// <summary>
    /// The residual to try first, over the tolerance. At the loosest, reactions balance to five digits.
    /// </summary>
    private const double ResidualShare = 1e-2, LoosestResidual = 1e-4;

    /// <summary>The linear solver's error may be this share of the smallest estimate.</summary>
    private const double AlgebraicShare = 0.1;

    private const string LostDigits =
        "Refinement stopped, since rounding or solver.tolerance sets the error. Raise adapt.tolerance.";

    private const string Stalled =
        "Refinement stopped, since it no longer lowers the error: rounding, or a singularity, may set it. "
        + "Raise adapt.tolerance.";

    private const string AtSmallestCells =
        "Refinement stopped, since the cells that matter are as small as a part's facets, or rounding, allow. "
        + "Raise adapt.tolerance.";

    private const string OutOfMemory =
        "Refinement stopped, since a finer grid would not fit in memory. Raise adapt.tolerance, or use more machines.";

    private readonly ProblemSetup setup;
    private readonly AdaptSettings settings;
    private readonly IProgress<AdaptStep>? progress;
    private readonly List<AdaptStep> steps = [];
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private StageSeconds seconds = new();

    /// <summary>Why the run stopped short, and what mends that.</summary>
    private string? limit;

    /// <summary>Null once the problem's own tolerance holds.</summary>
    private double? looseResidual;

    private AdaptiveRun(ProblemSetup setup, AdaptSettings settings, IProgress<AdaptStep>? progress)
    {
        (this.setup, this.settings, this.progress) = (setup, settings, progress);
        if (setup.Problem is { Solver: { IsToleranceGiven: false } solver, Analysis: not (NaturalModes or Transient) })
            looseResidual = Math.Clamp(ResidualShare * settings.Tolerance, solver.Tolerance, LoosestResidual);
    }

    public static Solution Solve(ProblemSetup setup, IProgress<AdaptStep>? progress)
    {
        if (setup.Problem.Adapt is { } settings)
            return new AdaptiveRun(setup, settings, progress).Run();

        (Solution solution, Estimation estimation) = Estimated(Stages.Discretize(setup), null);
        string? mend = setup.Problem.Analysis is Transient ? "Raise grid.cells, or add [[refine]]." : null;
        solution.Warnings = [.. solution.Warnings, .. AccuracyWarning.For(estimation.Readings, null, mend)];
        return solution;
    }

    /// <summary>Solves on one grid, and estimates the errors.</summary>
    public static (Solution Solution, Estimation Estimation) Estimated(
        DiscreteProblem model, Solution? earlier, double? residual = null)
    {
        Solution solution = model.Problem.Analysis switch
        {
            NaturalModes modes => ModalAnalysis.Solve(model, modes),
            Transient transient => TransientAnalysis.Solve(model, transient),
            _ => Solver.Solve(model, earlier is null ? null : AdaptGuess.From(earlier, model), residual),
        };
        try
        {
            var clock = Stopwatch.StartNew();
            Probe[] probes = [.. model.Problem.Probes.Select(point => solution.At(point))];
            solution.CountAsOutput(clock.Elapsed);
            clock.Restart();
            var solved = new SolvedField(model, solution.Values)
            {
                Inertia = solution.Inertia,
                Amplification = solution.Amplification,
            };
            var estimation = new Estimation(solved, solution.Energy, probes, solution.AlgebraicError);
            if (solution.Modes.Count > 0)
                estimation.Readings = ModalAnalysis.Estimate(solution, estimation.Indicators);
            solution.Adopt(estimation, clock.Elapsed);
            return (solution, estimation);
        }
        catch
        {
            solution.Dispose();
            throw;
        }
    }

    private Solution Run()
    {
        CutDomain start = AdaptFeatures.Resolve(setup, Stages.FirstCut(setup), settings);
        (Solution solution, Estimation estimation) = Step(Stages.Discretize(setup, start), null);
        try
        {
            while (Record(solution, estimation) is [_, ..] unmet && Next(estimation, unmet) is { } model
                && TrySolve(model, solution) is var (finer, itsEstimation))
            {
                solution.Dispose();
                (solution, estimation) = (finer, itsEstimation);
            }
        }
        catch
        {
            solution.Dispose();
            throw;
        }

        solution.Seconds = seconds;
        solution.Adapt = new AdaptReport(limit is null, steps.AsReadOnly());
        solution.Warnings = [.. solution.Warnings, .. AccuracyWarning.For(estimation.Readings, settings, limit)];

        // Once the goals are met, the cells that are still coarse hold no layer.
        if (limit is not null)
            solution.Warnings = [.. solution.Warnings, .. AdvectionChecks.Unresolved(estimation.Model)];
        return solution;
    }

    /// <summary>
    /// Solves to a loose residual, and on to the full one unless that error is far below the estimates.
    /// </summary>
    private (Solution Solution, Estimation Estimation) Step(DiscreteProblem model, Solution? earlier)
    {
        if (looseResidual is null)
            return Estimated(model, earlier);
        (Solution solution, Estimation estimation) = Estimated(model, earlier, looseResidual);
        double least = estimation.Readings.Select(each => each.Relative).Append(settings.Tolerance).Min();
        bool isEnough = solution.Solver.Residual <= model.Problem.Solver.Tolerance
            || solution.AlgebraicError.Flux <= Math.Min(AlgebraicShare * least, LoosestResidual);
        if (isEnough)
            return (solution, estimation);
        using (solution)
        {
            (looseResidual, seconds) = (null, seconds.Plus(solution.Seconds));
            return Estimated(model, solution);
        }
    }

    /// <summary>Notes a step, and returns the goals that it has not met.</summary>
    private Reading[] Record(Solution solution, Estimation estimation)
    {
        Reading[] goals = [.. estimation.Readings.Where(each => settings.Goals.HasFlag(each.Goal))];
        steps.Add(new AdaptStep(solution, goals.Select(goal => goal.Reducible).DefaultIfEmpty().Max(), clock.Elapsed));
        clock.Restart();
        seconds = seconds.Plus(solution.Seconds);
        progress?.Report(steps[^1]);
        return Array.FindAll(goals, goal => goal.Reducible > settings.Tolerance);
    }

    private (Solution Solution, Estimation Estimation)? TrySolve(DiscreteProblem model, Solution earlier)
    {
        try
        {
            return setup.Ranks.Together(() => Step(model, earlier));
        }
        catch (NumericalException failure)
        {
            limit = $"Refinement stopped, since the next grid could not be solved. {failure.Message}";
            return null;
        }
    }

    /// <summary>The problem on a finer grid, or null at a limit.</summary>
    private DiscreteProblem? Next(Estimation estimation, Reading[] unmet)
    {
        if (steps.Count == MostSteps || HasStalled())
            return Stop(Stalled);
        if (unmet.All(estimation.IsAlgebraic))
            return Stop(LostDigits);

        setup.Report(Stage.Refine);
        DiscreteProblem model = estimation.Model;
        double elements = model.CutCells + model.InteriorCells;
        double room = settings.MaxDofs is { } most ? ((double)most / model.FreeDofs) - 1 : double.PositiveInfinity;
        string obstacle = $"Refinement stopped at adapt.max_dofs = {settings.MaxDofs}. Raise it, or adapt.tolerance.";
        while (room >= LeastGrowth)
        {
            var marking = Stopwatch.StartNew();
            CellTree tree = new AdaptMarking(estimation, settings.Tolerance, room * elements).Refined(unmet);
            seconds = seconds with { Estimate = seconds.Estimate + marking.Elapsed.TotalSeconds };
            if (tree == model.Domain.Tree)
                return Stop(room < 1 ? obstacle : AtSmallestCells);

            var domain = CutDomain.Of(setup, tree, model.Domain);
            double count = domain.CutCount + domain.InteriorCount;
            if (!setup.Budget.Fits(MemoryMargin * count, MemoryMargin * domain.CutCount))
                obstacle = OutOfMemory;
            else if (Stages.Discretize(setup, domain) is var finer && !(finer.FreeDofs > settings.MaxDofs))
                return finer;
            room = Math.Min(room, (count / elements) - 1) / 2;
        }

        return Stop(obstacle);
    }

    /// <summary>
    /// A large error may rise for some steps, as the grid begins to see a feature. A small one should not.
    /// </summary>
    private bool HasStalled() => steps[^1].Error < NearRounding * Estimation.Rounding || steps.Index().Any(
        earlier => earlier.Item.Error < AccuracyWarning.Notable
            && (steps[^1].Dofs > StallGrowth * earlier.Item.Dofs || steps.Count > earlier.Index + StallSteps)
            && steps.Skip(earlier.Index + 1).All(later => later.Error > StallGain * earlier.Item.Error));

    private DiscreteProblem? Stop(string reason)
    {
        limit = reason;
        return null;
    }
}
