using System.Text.Json.Nodes;
using System.Xml.Linq;
using AgFem.Tests;

namespace AgFem.Cli.Tests;

/// <summary>The examples of modes and transients, and the files that they write, on one rank and on two.</summary>
public class AnalysisCommandTests
{
    [Test]
    public void TaperedMembrane_HasItsKnownFrequencies()
    {
        using var workspace = new Workspace();
        JsonNode result = Solve(workspace, 1, "nafems-fv32", "grid.cells=12");
        double[] known = [44.6170, 162.6887, 391.4042];
        double Frequency(int mode) => result.Number($"modes.{mode}.frequency");
        double[] found = [Frequency(0), Frequency(2), Frequency(5)];
        Assert.That(found, Is.EqualTo(known).Within(0.02).Percent);
        Assert.That(File.ReadAllText(workspace["solution.vtu"]), Does.Contain("mode_6"));
    }

    [Test]
    public void HeatedBar_HasItsTemperatureHistoryAndSeries()
    {
        using var workspace = new Workspace();
        JsonNode result = Solve(workspace, 1, "nafems-t3", "grid.cells=12", "analysis.step=4", "analysis.frames=4");
        Assert.That(result.Number("probes.0.value"), Is.EqualTo(36.603116).Within(0.1).Percent);
        Assert.That(result.Number("history.8.probes.0.value"), Is.EqualTo(result.Number("probes.0.value")));
        string[] rows = File.ReadAllLines(workspace["history.csv"]);
        Assert.That((rows.Length, rows[0], rows[1]), Is.EqualTo((10, "time,probe_0", "0,0")));
        XElement[] frames = [.. XDocument.Load(workspace["solution.pvd"]).Descendants("DataSet")];
        Assert.That(frames.Select(frame => (double)frame.Attribute("timestep")), Is.EqualTo<double[]>([8, 16, 24, 32]));
        Assert.That(frames.Select(frame => workspace[(string)frame.Attribute("file")]), Has.All.Exist);
        Assert.That(File.ReadAllText(workspace["report.html"]), Does.Contain("<polyline"));
    }

    [TestCase("nafems-fv32", "modes.0.frequency", "analysis.count=1")]
    [TestCase("nafems-t3", "probes.0.value", "analysis.step=16")]
    public void TwoRanks_GiveTheAnswerOfOne(string name, string key, string setting)
    {
        using var workspace = new Workspace();
        double On(int ranks) => Solve(workspace, ranks, name, "grid.cells=6", setting).Number(key);
        Assert.That(On(2), Is.EqualTo(On(1)).Within(1e-6).Percent);
    }

    [Test]
    public void TwoRanks_ChangeTheStepAsOneDoes()
    {
        using var workspace = new Workspace();
        string[] quench = ["grid.cells=6", "analysis.initial=50", "analysis.tolerance=2e-3", "analysis.frames=1"];
        JsonNode one = Solve(workspace, 1, "nafems-t3", quench), two = Solve(workspace, 2, "nafems-t3", quench);
        Assert.That(two.Number("stepping.set_ups"), Is.EqualTo(one.Number("stepping.set_ups")).And.GreaterThan(1));
        Assert.That(two.Number("probes.0.value"), Is.EqualTo(one.Number("probes.0.value")).Within(1e-6).Percent);
    }

    [Test]
    public void TwoRanks_TakeATemperatureFromAnotherCase()
    {
        using var workspace = new Workspace();
        const string Disk = "shapes.disk = { type = 'ball', center = [0, 0], radius = 1 }\ngrid.cells = 6\n";
        workspace.Write(
            "heat.toml", Disk + "physics = { type = 'poisson', source = 4 }\nboundary = [{ on = 'all', value = 0 }]");
        string file = workspace.Write("stress.toml", Disk + """
            space.order = 3
            output.probes = [[1, 0]]

            [physics]
            type = "elasticity"
            model = "plane-stress"
            young = 1
            poisson_ratio = 0.3
            expansion = 1
            temperature = { case = "heat.toml" }
            inertia_relief = true
            """);
        (int code, string output, string error) = workspace.Mpirun(
            2, "dotnet", typeof(CommandLine).Assembly.Location, "solve", file, "--json", "--out", workspace.Folder);
        Assert.That(code, Is.Zero, error);

        // The rim of a free disk moves by the mean of its thermal strain.
        Assert.That(JsonNode.Parse(output).Number("probes.0.value.0"), Is.EqualTo(0.5).Within(1e-6));
    }

    private static JsonNode Solve(Workspace workspace, int ranks, string name, params string[] settings)
    {
        string[] arguments =
        [
            "solve", Workspace.Example($"{name}.toml"), "--threads", "1", "--out", workspace.Folder,
            .. settings.SelectMany(setting => new[] { "--set", setting }),
        ];
        (int code, _, string error) = ranks == 1
            ? Agfem.Run(arguments)
            : workspace.Mpirun(ranks, ["dotnet", typeof(CommandLine).Assembly.Location, .. arguments]);
        Assert.That(code, Is.Zero, error);
        return JsonNode.Parse(File.ReadAllText(workspace["result.json"]));
    }
}
