using System.Text.Json.Nodes;
using AgFem.Tests;
using static AgFem.Cli.Tests.Agfem;

namespace AgFem.Cli.Tests;

public class PartCommandTests
{
    private const string Tetrahedron = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf -4 -2 -3\nf -4 -3 -1\nf -4 -1 -2\n";
    private const string Lid = "f -3 -2 -1\n";

    [Test]
    public void Inspect_TakesAPart_AndListsItsFaces()
    {
        JsonNode result = Json("inspect", Workspace.Example("bracket.step"), "--set", "grid.cells=6");
        Assert.That(result.Number("faces.0.area"), Is.EqualTo(2400 - (36 * Math.PI)).Within(0.1));
        Assert.That(result.Number("faces.0.normal.2"), Is.EqualTo(-1).Within(1e-12));
        JsonNode fillet = result["faces"].AsArray().First(face => (string)face["kind"] == "cylinder");
        Assert.That(fillet.Number("radius"), Is.EqualTo(8).Within(1e-6));
        Assert.That(Run("solve", Workspace.Example("bracket.step")).Error, Does.Contain("agfem new"));
    }

    [Test]
    public void Ranks_PickTheSameFaces_AndNameThemInOneReport()
    {
        using var workspace = new Workspace();
        string[] arguments = ["inspect", Workspace.Example("bracket-step.toml"), "--set", "grid.cells=8", "--json"];
        (int code, string output, string error) =
            workspace.Mpirun(2, ["dotnet", typeof(CommandLine).Assembly.Location, .. arguments, "--out", "a"]);
        Assert.That(code, Is.Zero, error);
        JsonNode result = JsonNode.Parse(output);
        Assert.That((result.Number("ranks"), result.Number("boundaries.1.area")), Is.EqualTo((2, 320)).Within(1e-9));
        string page = File.ReadAllText(workspace["a/inspection.html"]);
        foreach (JsonNode face in result["faces"].AsArray())
            Assert.That(page.Split($"[\"{face["name"]}\"]"), Has.Length.EqualTo(2), (string)face["name"]);
    }

    [Test]
    public void StepExample_MeetsItsTolerance_AndAgreesWithItsShapes()
    {
        JsonNode Solve(string name) => Json("solve", Workspace.Example(name), "--set", "output.vtu=false");
        JsonNode step = Solve("bracket-step.toml"), csg = Solve("bracket-csg.toml");
        Assert.That((bool)step["adapt"]["converged"]);
        Assert.That(step.Number("boundaries.1.area"), Is.EqualTo(320).Within(1e-9));
        foreach (string key in new[] { "energy", "probes.0.value.0", "probes.1.von_mises" })
            Assert.That(step.Number(key), Is.EqualTo(csg.Number(key)).Within(2).Percent, key);
    }

    [TestCase("it's \"a\" “part” #1 \\ é.obj", Tetrahedron + Lid)]
    [TestCase("two.obj", Tetrahedron + Lid + "v 3 0 0\nv 4 0 0\nv 3 1 0\nv 3 0 1\nf 5 7 6\nf 5 6 8\nf 5 8 7\n" + Lid)]
    [TestCase("open.obj", Tetrahedron)]
    public void New_WritesACaseThatRuns_AndNeverOverwritesOne(string name, string content)
    {
        using var workspace = new Workspace();
        string[] arguments = ["new", workspace.Write(name, content), "--out", workspace["cases/a.toml"]];
        if (name == "open.obj")
        {
            Assert.That(Run(arguments).Error, Does.Contain("--fill-holes"));
            arguments = [.. arguments, "--fill-holes"];
        }

        (int code, _, string error) = Run(arguments);
        Assert.That(code, Is.Zero, error);
        Assert.That(Json("solve", workspace["cases/a.toml"], "--set", "grid.cells=6").Number("energy"), Is.Positive);
        workspace.Write("cases/a.toml", "mine");
        Assert.That(Run(arguments).Code, Is.EqualTo(2));
        Assert.That(File.ReadAllText(workspace["cases/a.toml"]), Is.EqualTo("mine"));
    }
}
