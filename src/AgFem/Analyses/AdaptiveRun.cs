using System.Diagnostics;
using AgFem.Discretization;
using AgFem.Estimates;

namespace AgFem.Analyses;

/// <summary>Solves a problem and estimates its errors.</summary>
internal static class AdaptiveRun
{
    public static Solution Solve(Problem problem, IProgress<Stage>? progress, CancellationToken cancellation)
    {
        Solution solution = Step(new DiscreteProblem(problem, willSolve: true, progress, cancellation), out Estimation estimation);
        solution.Warnings = [.. solution.Warnings, .. AccuracyWarning.For(estimation.Readings, null, null)];
        return solution;
    }

    private static Solution Step(DiscreteProblem model, out Estimation estimation)
    {
        Solution solution = Solving.Solver.Solve(model);
        try
        {
            var clock = Stopwatch.StartNew();
            Probe[] probes = [.. model.Problem.Probes.Select(point => solution.At(point))];
            solution.CountAsOutput(clock.Elapsed);
            clock.Restart();
            estimation = new Estimation(model, solution.Values, solution.Energy, probes);
            solution.Adopt(estimation, clock.Elapsed);
            return solution;
        }
        catch
        {
            solution.Dispose();
            throw;
        }
    }
}
