using System.Text.Json.Nodes;
using AgFem.Tests;

namespace AgFem.Cli.Tests;

public class CommandLineTests
{
    private static readonly string Cook = Workspace.Example("cook.toml");

    [Test]
    public void Solve_PrintsASummaryAndWritesResults()
    {
        using var workspace = new Workspace();
        (int code, string output, string error) =
            Agfem.Run("solve", Cook, "--set", "grid.cells=8", "--matrix", "--out", workspace["a/b"]);
        Assert.That(code, Is.Zero);
        Assert.That(error, Does.Match(@"^warning: The accuracy is low: the stress at probe 0 .*\[adapt\].*\n$"));
        Assert.That(output, Does.Match(@"energy +1\d\.\d+ ± 0\.\d+\n"));
        Assert.That(output, Does.Contain("area 1440").And.Contain("force on panel.1: length 16, resultant (0, 1)"));
        Assert.That(Directory.GetFiles(workspace["a/b"]).Select(Path.GetFileName),
            Is.SupersetOf(new[] { "result.json", "solution.vtu", "matrix.mtx" }));
    }

    [Test]
    public void Json_HasEveryDocumentedKey()
    {
        JsonNode result = Agfem.Json(
            "solve", Cook, "--set", "grid.cells=12", "--set", "physics.exact=['x', 'y']", "--spectrum", "--threads",
            "1");
        string[] keys =
        [
            "volume", "area", "cells.interior", "cells.cut", "dofs", "aggregates.count", "aggregates.max_extent",
            "energy",
            "errors.l2", "errors.h1", "errors.l2_relative", "errors.h1_relative", "probes.0.value.1",
            "probes.0.stress.xy",
            "probes.0.von_mises", "probes.0.stress.von_mises", "boundaries.1.area", "boundaries.1.resultant.1",
            "spectrum.min",
            "spectrum.max", "seconds.cut", "seconds.space", "seconds.assembly", "seconds.solve", "seconds.output",
            "threads",
            "ranks", "peak_memory_bytes", "grid.levels", "seconds.estimate", "estimate.energy",
            "probes.0.estimate.value", "probes.0.estimate.stress", "hot_spots.0.von_mises", "hot_spots.0.estimate",
            "peak.von_mises", "extremes.max.value", "extremes.max.point.1",
        ];
        Assert.That(keys.Where(key => !(result.Number(key) > 0)), Is.Empty);
        Assert.That(result.Number("solver.residual"), Is.LessThan(1e-9));
        Assert.That(result["warnings"].AsArray().Select(warning => (string)warning), Is.All.Contains("accuracy"));
    }

    [TestCase("'solve'", "slove", "a.toml")]
    [TestCase("'--threads'", "solve", "--thread", "2", "a.toml")]
    [TestCase("--threads", "solve", "a.toml", "--threads", "0")]
    [TestCase("one argument too many", "solve", "my", "case.toml")]
    [TestCase("missing", "inspect")]
    [TestCase("does not exist", "inspect", "nowhere.toml")]
    [TestCase("folder", "inspect", "/")]
    [TestCase("case file", "inspect", "")]
    public void BadArguments_ExitWithTwoAndOneLine(string words, params string[] arguments)
    {
        (int code, string output, string error) = Agfem.Run(arguments);
        Assert.That((code, output), Is.EqualTo((2, "")));
        Assert.That(error.Trim(), Does.StartWith("error: ").And.Contain(words).And.Not.Contain("\n"));
    }

    [Test]
    public void UnwritableFolder_IsFoundBeforeAnyWork()
    {
        using var workspace = new Workspace();
        (int code, _, string error) =
            Agfem.Run("solve", Cook, "--set", "grid.cells=1000000", "--out", workspace.Write("file", "") + "/results");
        Assert.That(code, Is.EqualTo(2));
        Assert.That(error, Does.Contain("--out"));
    }

    [Test]
    public void FailedSolve_ExitsWithThreeAndLeavesNothing()
    {
        using var workspace = new Workspace();
        (int code, string output, _) = Agfem.Run(
            "solve", Cook, "--set", "grid.cells=8", "--set", "physics.young=1e-300", "--out",
                workspace["a/b"]);
        Assert.That((code, output), Is.EqualTo((3, "")));
        Assert.That(Directory.GetFileSystemEntries(workspace.Folder), Is.Empty);
    }
}
