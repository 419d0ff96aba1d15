using AgFem.Tests;

namespace AgFem.Cli.Tests;

/// <summary>Ways to start programs as launchers and batch systems do.</summary>
internal static class Processes
{
    /// <summary>The managed command line, which needs no build of its own.</summary>
    public static string[] Command { get; } = ["dotnet", typeof(CommandLine).Assembly.Location];

    /// <summary>Open MPI 5 ignores the variable for the interface, and would fail on the same as an option.</summary>
    public static (int Code, string Output, string Error) Mpirun(
        this Workspace workspace, int count, params string[] command) => workspace.Run(
        "env",
        [
            "OMPI_MCA_oob_tcp_if_include=lo", "mpirun", "-n", $"{count}", "--oversubscribe", "--allow-run-as-root",
            "--bind-to", "none", "--mca", "pml", "ob1", "--mca", "btl", "self,vader",
            "--mca", "mpi_yield_when_idle", "1", .. command,
        ]);
}
