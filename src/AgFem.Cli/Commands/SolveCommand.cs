using System.CommandLine;
using System.Diagnostics;
using AgFem.Reports;

namespace AgFem.Cli.Commands;

internal static class SolveCommand
{
    public static Command Create(Terminal terminal)
    {
        var spectrum =
            new Option<bool>("--spectrum") { Description = "Add extreme eigenvalues and a condition estimate." };
        var matrix = new Option<bool>("--matrix") { Description = "Write the matrix in Matrix Market form." };
        Command command = CommonOptions.CaseCommand(
            "solve",
            "Solve a case, print a summary and write results.",
            terminal,
            run => Run(run, run.Arguments.GetValue(spectrum), run.Arguments.GetValue(matrix)));
        command.Add(spectrum);
        command.Add(matrix);
        return command;
    }

    private static int Run(CaseRun run, bool spectrum, bool matrix)
    {
        using Solution solution = run.Compute(problem =>
            (problem with { Solver = problem.Solver with { Spectrum = spectrum, KeepMatrix = matrix } })
                .Solve(run.Progress, run.Cancellation));

        run.Progress.Show("[5/5] writing results");
        var clock = Stopwatch.StartNew();
        if (run.Case.WritesVtu)
            solution.WriteVtu(run.Folder["solution.vtu"], run.Case.Subdivisions, run.Cancellation);
        if (run.Case.WritesVtu && solution.Stepping is not null)
            solution.WriteSeries(run.Folder["solution.pvd"], run.Case.Subdivisions, run.Cancellation);
        if (solution.Stepping is not null)
            solution.WriteHistory(run.Folder["history.csv"]);
        if (run.Case.WritesReport)
            Report.Write(run.Folder["report.html"], solution, null, run.Case, run.Cancellation);
        solution.Matrix?.WriteMatrixMarket(run.Folder["matrix.mtx"]);
        solution.CondensedMatrix?.WriteMatrixMarket(run.Folder["condensed.mtx"]);
        solution.CountAsOutput(clock.Elapsed);
        return run.Finish("result.json", ResultJson.Of(solution), Summary.Of(solution));
    }
}
