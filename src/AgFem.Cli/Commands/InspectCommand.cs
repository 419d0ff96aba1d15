using System.CommandLine;
using AgFem.Reports;

namespace AgFem.Cli.Commands;

internal static class InspectCommand
{
    public static Command Create(Terminal terminal) =>
        CommonOptions.CaseCommand("inspect", "Report geometry, aggregates and size, without solving.", terminal, Run);

    private static int Run(CaseRun run)
    {
        Inspection inspection = run.Compute(problem => problem.Inspect(run.Progress, run.Cancellation));
        if (run.Case.WritesReport)
            Report.Write(run.Folder["inspection.html"], inspection, null, run.Case, run.Cancellation);
        return run.Finish("inspection.json", ResultJson.Of(inspection), Summary.Of(inspection));
    }
}
