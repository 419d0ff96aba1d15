using System.Text.Json.Nodes;
using AgFem.Tests;

namespace AgFem.Cli.Tests;

/// <summary>Every example runs, and gives its published or closed-form answer.</summary>
public class ExampleTests
{
    [Test]
    public void PerforatedPlate_GivesThePublishedEnergy()
    {
        JsonNode result = Solve("perforated-plate");
        Assert.That(result.Number("energy"), Is.EqualTo(4590.773146).Within(1e-4).Percent);
        Assert.That(result.Number("probes.0.stress.yy"), Is.EqualTo(1388.738).Within(0.5).Percent);
        Assert.That(result.Number("boundaries.0.resultant.1"), Is.EqualTo(-45000).Within(1e-4).Percent);
    }

    [TestCase("nafems-le1", "probes.0.stress.yy", 92.65818, 0.1)]
    [TestCase("nafems-t4", "probes.0.value", 18.2537565, 0.1)]
    [TestCase("cook", "probes.0.value.1", 23.9677, 0.2)]
    [TestCase("pressure-vessel", "probes.0.value.0", 0.0008, 0.2)]
    public void Benchmark_GivesItsKnownValue(string name, string key, double value, double percent) =>
        Assert.That(Solve(name).Number(key), Is.EqualTo(value).Within(percent).Percent);

    [Test]
    public void Ball_ReachesItsAccuracy() => Assert.That(Solve("ball").Number("errors.l2_relative"), Is.LessThan(5e-5));

    [Test]
    public void Bracket_FromStlAgreesWithItsShapes()
    {
        JsonNode stl = Solve("bracket"), csg = Solve("bracket-csg");
        Assert.That(stl.Number("boundaries.0.resultant.0"), Is.EqualTo(-1000).Within(1e-3));
        foreach (string key in new[] { "energy", "probes.0.value.0", "probes.1.von_mises" })
            Assert.That(stl.Number(key), Is.EqualTo(csg.Number(key)).Within(1).Percent, key);
    }

    [TestCase("plate.cs", "energy 4590.77")]
    [TestCase("sweep.cs", "radius 1: centre 0.06250\nradius 1.5: centre 0.31641\nradius 2: centre 1.00000")]
    [TestCase("internals.cs", "area 3.14159, circumference 6.28319")]
    public void Script_PrintsItsAnswer(string name, string answer)
    {
        using var workspace = new Workspace();
        (int code, string output, string error) =
            workspace.Run("dotnet", "run", Path.Join(Workspace.Repository, "examples", "scripts", name));
        Assert.That(code, Is.Zero, output + error);
        Assert.That(output, Does.Contain(answer));
    }

    private static JsonNode Solve(string name) =>
        Agfem.Json("solve", Workspace.Example($"{name}.toml"), "--set", "output.vtu=false");
}
