using System.Text.Json.Nodes;
using AgFem.Distributed;
using AgFem.Tests;

namespace AgFem.Cli.Tests.Distributed;

/// <summary>A tiny solve in the surroundings that clusters give it.</summary>
public class LaunchTests
{
    private const string Twice = "\"$@\" --out a >/dev/null && \"$@\" --out b >/dev/null";

    private static readonly string[] Solve =
        [.. Processes.Command, "solve", Workspace.Example("cook.toml"), "--json", "--set", "grid.cells=4"];

    [TestCase("", false, null)]
    [TestCase("SLURM_STEP_NUM_TASKS=4", false, null)]
    [TestCase("PMI_SIZE=3 PMI_RANK=1", true, 3)]
    [TestCase("PMIX_RANK=0", true, null)]
    [TestCase("PMIX_RANK=0 SLURM_STEP_NUM_TASKS=1", true, 1)]
    [TestCase("PMIX_RANK=0 OMPI_COMM_WORLD_SIZE=8 PMI_SIZE=2 SLURM_STEP_NUM_TASKS=2", true, 8)]
    public void Launcher_IsReadFromTheEnvironment(string variables, bool isFound, int? count)
    {
        Launcher launcher = Launcher.Find(name => variables.Split(' ').Select(entry => entry.Split('='))
            .FirstOrDefault(entry => entry[0] == name)?[1]);
        Assert.That((launcher is not null, launcher?.Count), Is.EqualTo((isFound, count)));
    }

    [TestCase("HYDRA_LAUNCHER=fork")]
    [TestCase("SLURM_STEP_ID=0")]
    public void LauncherThatMpiCannotJoin_IsRefused(string sign)
    {
        using var workspace = new Workspace();
        (int code, _, string error) = workspace.Run("env", ["PMI_SIZE=2", "PMI_RANK=1", sign, .. Solve]);
        Assert.That(code, Is.EqualTo(CommandLine.BadInput), error);
        Assert.That(error, Does.Contain("cannot be joined").And.Contain("PMI_SIZE=1"));
        Assert.That(workspace["results"], Does.Not.Exist);
    }

    [Test]
    public void OneRank_SolvesCaseAfterCase()
    {
        using var workspace = new Workspace();
        (int code, _, string error) = workspace.Mpirun(1, ["sh", "-c", Twice, "-", .. Solve]);
        Assert.That(code, Is.Zero, error);
        Assert.That(workspace["b/result.json"], Does.Exist);
    }

    /// <summary>Open MPI 5 can start twice in a rank, and version 4 cannot.</summary>
    [Test]
    public void SecondCommandOnSeveralRanks_SolvesOrSaysWhyNot()
    {
        using var workspace = new Workspace();
        (int code, _, string error) = workspace.Mpirun(2, ["sh", "-c", Twice, "-", .. Solve]);
        Assert.That(
            Directory.GetFiles(workspace["a"]).Select(Path.GetFileName),
            Is.EquivalentTo(["result.json", "report.html", "solution.pvtu", "solution.0.vtu", "solution.1.vtu"]));
        Assert.That(
            (code, File.Exists(workspace["b/result.json"]), error.Contains("its own mpirun")),
            Is.AnyOf((0, true, false), (CommandLine.BadInput, false, true)),
            error);
    }

    [Test]
    public void SerialSolve_NeedsNoTemporaryFolder()
    {
        using var workspace = new Workspace();
        string file = workspace.Write("no folder", "");
        (int code, _, string error) = workspace.Run("env", [$"TMPDIR={file}", .. Solve]);
        Assert.That((code, error.Contains("mkdir")), Is.EqualTo((0, false)), error);
    }

    [TestCase("--threads 1", 1, 1)]
    [TestCase("", 2, 16)]
    public void ManyProcessorsUnderUlimit_SolveOnTheThreadsThatFit(string option, int least, int most)
    {
        (int code, string output, string error) = UnderUlimit(option);
        Assert.That(code, Is.Zero, error);
        Assert.That(JsonNode.Parse(output).Number("threads"), Is.InRange(least, most));
    }

    [Test]
    public void TooManyThreadsUnderUlimit_AreNamedAsTheCause()
    {
        (int code, _, string error) = UnderUlimit("--threads 64");
        Assert.That((code, error.Contains("fewer threads")), Is.EqualTo((CommandLine.BadInput, true)), error);
    }

    /// <summary>With the runtime's reservation cut to 2 GB, as ./agfem does.</summary>
    private static (int Code, string Output, string Error) UnderUlimit(string option)
    {
        using var workspace = new Workspace();
        return workspace.Run(
            "env",
            [
                "DOTNET_PROCESSOR_COUNT=64", "DOTNET_GCRegionRange=78000000", "MALLOC_ARENA_MAX=1",
                "bash", "-c", $"ulimit -v 8000000 && exec \"$@\" {option}", "-", .. Solve,
            ]);
    }
}
