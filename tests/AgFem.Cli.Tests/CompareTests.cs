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
