using System.Text.Json.Nodes;
using AgFem.Cli.Studies;
using AgFem.Tests;

namespace AgFem.Cli.Tests;

public class StudyTests
{
    private const string Disk = """
        shapes.a = { type = "ball", center = [0, 0], radius = 1 }
        grid.cells = 64
        physics = { type = "poisson", exact = "sin(2*x) * exp(y)" }
        boundary = [{ on = "all", value = "exact" }]
        """;

    private static IEnumerable<TestCaseData> Experiments => StudiesOf(
        SpectralStudies.Eigenextrema, SpectralStudies.Extrapolation, AccuracyStudies.Quadrature,
        AccuracyStudies.Convergence, AccuracyStudies.Sensitivity, AccuracyStudies.Weak);

    [Test]
    public void Conditioning_WritesATableAndAPlot_WithTheKnownValues()
    {
        using var workspace = new Workspace();
        (int code, string output, string error) = Agfem.Run(
            "study", "conditioning", "--json", "--out", workspace.Folder);
        Assert.That(code, Is.Zero, error);

        JsonNode rod = JsonNode
            .Parse(output)["tables"]["conditioning"]
            .AsArray()
            .Single(row =>
                (string)row["setup"] == "1D rod"
                && (string)row["method"] == "modal"
                && row.Number("order") == 5
                && row.Number("size") == 2);
        Assert.That(rod.Number("stiffness"), Is.EqualTo(233.4577 / 0.9482736).Within(0.01).Percent);
        Assert.That(
            File.ReadLines(workspace["conditioning.csv"]).First(),
            Is.EqualTo("setup,method,order,size,mass,stiffness,note"));
        Assert.That(File.ReadAllBytes(workspace["conditioning.png"])[1..4], Is.EqualTo("PNG"u8.ToArray()));
    }

    [TestCaseSource(nameof(Experiments))]
    public void EachSetUpOfAnExperiment_Solves_AndIsDrawn(object study)
    {
        foreach (Figure figure in ((Study)study).Figures(false))
        {
            Outcome[] outcomes =
            [
                .. figure
                    .Trials.DistinctBy(trial => trial.Setup)
                    .Where(trial => trial.Setup != "torus")
                    .Take(2)
                    .Select(trial => new Outcome(trial, trial.Measure(new Bench(1, default)), "")),
            ];
            Assert.That(outcomes.SelectMany(outcome => outcome.Values), Is.All.InRange(0, 1e13), figure.Name);
            Assert.That(StudyPlot.Png(figure, outcomes), Has.Length.GreaterThan(5000));
        }
    }

    [Test]
    public void Refine_ReportsTheOptimalRates_AndKeepsTheCasesNameText()
    {
        using var workspace = new Workspace();
        (int code, string output, string error) =
            Agfem.Run("study", "refine", workspace.Write("=1+\"a\".toml", Disk), "--json", "--out", workspace.Folder);
        Assert.That(code, Is.Zero, error);

        JsonNode finest = JsonNode.Parse(output)["tables"]["refine"][2];
        Assert.That(
            new[] { finest.Number("cells"), finest.Number("l2_rate"), finest.Number("h1_rate") },
            Is.EqualTo(new[] { 64, 3, 2 }).Within(0.6));
        Assert.That(File.ReadLines(workspace["refine.csv"]).Last(), Does.StartWith("\"'=1+\"\"a\"\"\","));
    }

    [Test]
    public void RefineInOrder_GainsDigitsWithEachOrder()
    {
        using var workspace = new Workspace();
        JsonNode result = Agfem.Json(
            "study", "refine", workspace.Write("disk.toml", Disk), "--in-order", "--levels", "1,3,5", "--set",
            "grid.cells=16");
        Assert.That(
            result["tables"]["refine"].AsArray().Skip(1).Select(row => row.Number("l2_rate")), Is.All.GreaterThan(0.7));
    }

    [Test]
    public void Refine_RefusesLevelsThatDoNotRise()
    {
        using var workspace = new Workspace();
        (int code, _, string error) = Agfem.Run(
            "study", "refine", workspace.Write("disk.toml", Disk), "--levels", "8,4");
        Assert.That((code, error.Contains("rising", StringComparison.Ordinal)), Is.EqualTo((2, true)));
    }

    private static IEnumerable<TestCaseData> StudiesOf(params Study[] studies) =>
        studies.Select(study => new TestCaseData(study).SetArgDisplayNames(study.Name));
}
