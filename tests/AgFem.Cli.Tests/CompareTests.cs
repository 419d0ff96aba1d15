using System.Text.Json.Nodes;
using AgFem.Tests;

namespace AgFem.Cli.Tests;

public class CompareTests
{
    private static readonly string[] Plate =
        ["compare", Workspace.Example("perforated-plate.toml"), "--set", "grid.cells=24", "--set", "space.order=3"];

    [Test]
    public void PerforatedPlate_HasItsPublishedEnergyOnTheFittedMesh()
    {
        var result = Agfem.Json(Plate);
        Assert.That(result.Number("fitted.energy"), Is.EqualTo(4590.773146).Within(0.01).Percent);
        Assert.That(result.Number("fitted.probes.1.value.1"), Is.EqualTo(0.20951372).Within(0.01).Percent);
        Assert.That(result.Number("difference.l2_relative"), Is.InRange(1e-9, 1e-3));
    }

    [TestCase("1e-2", 0)]
    [TestCase("1e-9", 1)]
    public void Tolerance_SetsTheExitCodeAndKeepsTheResults(string tolerance, int expected)
    {
        using var workspace = new Workspace();
        Assert.That(
            Agfem.Run([.. Plate, "--tolerance", tolerance, "--out", workspace.Folder]).Code, Is.EqualTo(expected));
        Assert.That(
            Directory.GetFiles(workspace.Folder).Select(Path.GetFileName),
            Is.EquivalentTo(new[] { "comparison.html", "comparison.json", "difference.vtu" }));
    }

    [Test]
    public void Frequencies_AreComparedInEachOutput()
    {
        using var workspace = new Workspace();
        (int code, string output, string error) = Agfem.Run(
        [
            "compare", Workspace.Example("nafems-fv32.toml"), "--set", "grid.cells=12", "--tolerance", "1e-9",
            "--mesh-size", "0.4", "--out", workspace.Folder,
        ]);
        var result = JsonNode.Parse(File.ReadAllText(workspace["comparison.json"]));
        Assert.That((code, (bool)result["agrees"]), Is.EqualTo((1, false)));
        Assert.That(result.Number("fitted.modes.5.frequency"), Is.EqualTo(391.4042).Within(0.02).Percent);
        Assert.That(result.Number("difference.frequency_relative"), Is.LessThan(3e-4));
        Assert.That(output, Does.Contain("frequency 6"));
        Assert.That(error, Does.Contain("frequencies of mode"));
        Assert.That(File.ReadAllText(workspace["comparison.html"]), Does.Contain("<td>Mode 6</td>"));
    }

    [TestCase("--tolerance", "0,01", "decimal comma")]
    [TestCase("--mesh", "none.msh", "does not exist")]
    [TestCase("--mesh-size", "1e-4", "limit")]
    public void BadOption_IsBadInput(string option, string value, string cause)
    {
        using var workspace = new Workspace();
        (int code, _, string error) = Agfem.Run([.. Plate, option, value, "--out", workspace.Folder]);
        Assert.That((code, error.Contains(cause, StringComparison.Ordinal)), Is.EqualTo((2, true)), error);
    }
}
