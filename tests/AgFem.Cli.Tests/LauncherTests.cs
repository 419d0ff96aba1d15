using System.Diagnostics;
using System.Text.Json.Nodes;
using AgFem.Tests;
using static AgFem.Cli.Tests.Agfem;

namespace AgFem.Cli.Tests;

/// <summary><c>./agfem</c> as a process. It is compiled ahead of time, unlike the code that other tests call.</summary>
public class LauncherTests
{
    private static readonly string Cook = Workspace.Example("cook.toml");

    [TestCase("solve", "bracket.toml", "energy")]
    [TestCase("compare", "cook.toml", "fitted.energy")]
    [TestCase("study", "conditioning", "tables.conditioning.0.mass")]
    public void Command_GivesTheNumbersAndFilesOfTheManagedBuild(string command, string subject, string key)
    {
        using var workspace = new Workspace();
        string[] arguments = [command, command == "study" ? subject : Workspace.Example(subject), "--json", "--out"];
        (int code, string output, string error) = workspace.Run(Launcher, [.. arguments, "native"]);
        Assert.That(code, Is.Zero, error);
        JsonNode managed = JsonNode.Parse(Run([.. arguments, workspace["managed"]]).Output);
        Assert.That(JsonNode.Parse(output).Number(key), Is.EqualTo(managed.Number(key)).Within(1e-6).Percent);

        IEnumerable<string> Files(string folder) => Directory.GetFiles(workspace[folder]).Select(Path.GetFileName);
        Assert.That(Files("native"), Is.Not.Empty.And.EquivalentTo(Files("managed")));
    }

    [Test]
    public void Launcher_RunsFromAnyFolderThroughALink()
    {
        using var workspace = new Workspace();
        File.CreateSymbolicLink(workspace["agfem"], Launcher);
        (int code, string output, string error) = workspace.Run(workspace["agfem"], "inspect", Cook, "--json");
        Assert.That(code, Is.Zero, error);
        Assert.That(JsonNode.Parse(output).Number("volume"), Is.EqualTo(1440).Within(1e-9));
        Assert.That(workspace["results/cook/inspection.json"], Does.Exist);
    }

    [TestCase(1_000_000, "grid.cells=8", "ulimit")]
    [TestCase(4_000_000, "grid.cells=4000", "of memory")]
    public void MemoryCap_IsRefusedWithTheNeed(int kilobytes, string setting, string words)
    {
        using var workspace = new Workspace();
        workspace.Run(Launcher, "--version");
        (int code, _, string error) = workspace.Run(
            "bash", "-c", $"ulimit -v {kilobytes} && exec \"$@\"", "-", Launcher, "solve", Cook, "--set", setting);
        Assert.That((code, error.Contains(words)), Is.EqualTo((2, true)), error);
    }

    [Test]
    public void Signal_StopsALongRunAndKeepsEarlierResults()
    {
        using var workspace = new Workspace();
        string earlier = workspace.Write("result.json", "earlier");
        workspace.Run("mkfifo", "case.toml");
        using Process run = workspace.Start(Launcher, "solve", "case.toml", "--out", ".", "--set", "grid.cells=24");

        // Writing to the pipe returns once the program is up and reading it. A background job ignores SIGINT, so
        // SIGTERM stands in.
        workspace.Run("cp", Workspace.Example("ball.toml"), "case.toml");
        workspace.Run("bash", "-c", $"kill -TERM {run.Id}");
        run.WaitForExit();
        Assert.That(run.ExitCode, Is.AnyOf(130, 143));
        Assert.That(File.ReadAllText(earlier), Is.EqualTo("earlier"));
        Assert.That(Directory.GetFiles(workspace.Folder), Has.Length.EqualTo(2));
    }
}
