using System.CommandLine;

namespace AgFem.Cli.Commands;

internal static class InspectCommand
{
    public static Command Create(Terminal terminal) =>
        CommonOptions.CaseCommand("inspect", "Report geometry, aggregates and size, without solving.", terminal, Run);

    private static int Run(CaseRun run)
    {
        Inspection inspection = run.Compute(problem => problem.Inspect(run.Progress, run.Cancellation));
        return run.Finish("inspection.json", ResultJson.Of(inspection), Summary.Of(inspection));
    }
}
