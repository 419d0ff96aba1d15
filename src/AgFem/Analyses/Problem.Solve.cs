using AgFem.Analyses;
using AgFem.Checks;
using AgFem.Discretization;
using AgFem.Distributed;

namespace AgFem;

public sealed partial record Problem
{
    private ProblemSetup Setup(
        bool willSolve, IProgress<Stage>? progress, CancellationToken cancellation, Ranks? ranks = null)
    {
        AnalysisChecks.Check(this);
        return new(FaceSelections.Resolve(this, cancellation), ranks ?? Ranks.World, willSolve, progress, cancellation);
    }

    internal Solution SolveOnThisRank(IProgress<Stage>? progress, CancellationToken cancellation, Ranks? ranks = null)
    {
        _ = Physics ?? throw new InputException(
            "There is nothing to solve. Give the physics: poisson or elasticity.", "physics");
        if (Solver.Spectrum || Solver.KeepMatrix)
            Ranks.World.RequireOne(Solver.Spectrum ? "The spectrum" : "A copy of the matrix");
        return AdaptiveRun.Solve(
            AdaptOrder.Chosen(this).Setup(willSolve: true, progress, cancellation, ranks),
            progress as IProgress<AdaptStep>);
    }
}
