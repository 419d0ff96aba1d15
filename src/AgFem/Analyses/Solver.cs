using System.Diagnostics;
using AgFem.Discretization;
using AgFem.Interop;
using AgFem.Solving;

namespace AgFem.Analyses;

/// <summary>Takes a discretised problem through the native solver.</summary>
internal static class Solver
{
    /// <param name="model">The problem.</param>
    /// <param name="guess">The free unknowns to iterate from, such as those of a coarser grid's solution.</param>
    /// <param name="tolerance">The residual of a trial, in place of the problem's.</param>
    public static Solution Solve(DiscreteProblem model, double[]? guess = null, double? tolerance = null)
    {
        SolverSettings settings = model.Problem.Solver with { Tolerance = tolerance ?? model.Problem.Solver.Tolerance };
        model.Report(Stage.Assembly);
        NativeStatus.Start();

        var clock = Stopwatch.StartNew();
        using var system = NativeSystem.Assemble(model);
        double assembly = clock.Elapsed.TotalSeconds;

        model.Report(Stage.Solve);
        clock.Restart();
        double[] unknowns = guess is null ? new double[model.Space.FreeCount] : [.. guess];
        agfem_solve_report report = system.Solve(settings, unknowns);
        bool mayResonate = Resonance.IsPossible(model);
        if (!mayResonate)
            system.ReleaseSolver();
        Solution solution = Collect(
            model, system, unknowns, report, (assembly, clock.Elapsed.TotalSeconds), isTrial: tolerance is not null);
        if (mayResonate)
        {
            solution.Amplification = Resonance.Amplification(model, system, unknowns, solution.Energy);
            system.ReleaseSolver();
        }

        return solution;
    }

    public static SolverReport ReportOf(ProblemSetup setup, agfem_solve_report report) => new(
        report.method == agfem_method.AGFEM_METHOD_DIRECT ? SolverKind.Direct : SolverKind.Iterative,
        Assemblies.For(setup),
        report.iterations,
        report.residual);

    /// <summary>The solution that some unknowns stand for. A transient adds to the system's resultants.</summary>
    public static Solution Collect(
        DiscreteProblem model,
        NativeSystem system,
        double[] unknowns,
        agfem_solve_report report,
        (double Assembly, double Solve) seconds,
        double[]? addedResultants = null,
        bool isTrial = false)
    {
        SolverSettings settings = model.Problem.Solver;
        List<string> warnings = [.. model.Warnings];
        model.Report(Stage.Output);
        var clock = Stopwatch.StartNew();
        SystemResults results = system.Results(unknowns);
        try
        {
            if (addedResultants is not null)
                FreeVectors.Add(results.Resultants, 1, addedResultants);
            results = ElasticEnergy.Corrected(model, results);
            (ICellField field, agfem_totals totals) = (CenteredField.Of(model, results.Field), results.Totals);
            warnings.AddRange(SolutionChecks.Judge(model.Problem, report, totals, isTrial));
            return new Solution(model, field)
            {
                Energy = totals.energy,
                Boundaries = BoundaryTotals.Of(model, field, results.Resultants).AsReadOnly(),
                Regions =
                [
                    .. RegionTotals.Volumes(model).Zip(
                        RegionEnergies.Of(model, results), (volume, energy) => new RegionResult(volume, energy)),
                ],
                Solver = ReportOf(model.Setup, report),
                Spectrum = settings.Spectrum ? system.Spectrum(condensed: true) : null,
                FullSpectrum = settings.Spectrum ? system.Spectrum(condensed: false) : null,
                Matrix = settings.KeepMatrix ? system.Matrix(condensed: false) : null,
                CondensedMatrix = settings is { KeepMatrix: true } and ({ Condense: true } or { Spectrum: true })
                    ? CondensedMatrix(system, warnings)
                    : null,
                AlgebraicError = AlgebraicError.Of(totals),
                Errors = ErrorIntegral.Measure(model, field),
                Warnings = warnings.AsReadOnly(),
                Seconds = model.Seconds with
                {
                    Assembly = seconds.Assembly,
                    Interop = system.InteropSeconds,
                    Solve = seconds.Solve,
                    Output = clock.Elapsed.TotalSeconds,
                },
            };
        }
        catch
        {
            results.Field.Dispose();
            throw;
        }
    }

    private static SparseMatrix? CondensedMatrix(NativeSystem system, List<string> warnings)
    {
        try
        {
            return system.Matrix(condensed: true);
        }
        catch (InputException)
        {
            warnings.Add(
                "The condensed matrix was not kept: it is dense along the boundary, and too large on this grid.");
            return null;
        }
    }
}
