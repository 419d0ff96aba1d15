using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using AgFem.Numerics;
using AgFem.Reports;

namespace AgFem.Tests.Reports;

public class ReportTests
{
    private const string Hostile = "</script><img src=x onerror=alert(1)>\\u002B&";

    [Test]
    public void Names_StayText()
    {
        string page = Page(
            new Problem(Shape.Ball([0, 0], 1).Named(Hostile))
            {
                Boundaries = [Boundary.On(Hostile).Value(0)],
            }.Inspect());
        Assert.That(page, Does.Not.Contain("<img").And.Contain("&lt;/script&gt;&lt;img"));
        Assert.That((string)Data(page)["conditions"][0], Is.EqualTo($"value on {Hostile}"));
        Assert.That(page, Does.Not.Contain("http:").And.Not.Contain("https:"));
    }

    [Test]
    public void Scene_ShowsTheFieldAndTheSelectionOnTheTrueSurface()
    {
        using Solution solution = new Problem(Shape.Ball([0, 0, 0], 1))
        {
            Grid = new Grid(5),
            Physics = new Poisson { Exact = "x + 2*z" },
            Boundaries = [Boundary.All.Value("exact"), Boundary.All.Where("z > 0.5").Flux("exact")],
        }.Solve();
        JsonNode scene = Data(Page(solution))["scenes"][0];
        double[][] axes = [.. scene["points"].AsArray().Select(Reals)];
        Vec3[] points = [.. axes[0].Select((x, i) => new Vec3(x, axes[1][i], axes[2][i]))];
        Assert.That(points.Max(point => Math.Abs(point.Length - 1)), Is.LessThan(5e-3));
        Assert.That(
            Reals(scene["fields"]["value"]), Is.EqualTo(points.Select(p => p.X + (2 * p.Z)).ToArray()).Within(2e-4));

        // A cap of height 1/2 has the area pi.
        double Area(int[] t) => (points[t[1]] - points[t[0]]).Cross(points[t[2]] - points[t[0]]).Length / 2;
        int[] entries = Unpack<int>(scene["entries"]);
        double cap = Unpack<int>(scene["triangles"]).Chunk(3).Where((_, t) => entries[t] == 1).Sum(Area);
        Assert.That(cap, Is.EqualTo(Math.PI).Within(0.03));
    }

    [Test]
    public void AdaptiveRun_ShowsItsStepsAndSpots_OnColoursThatNoSingularitySets()
    {
        using Solution solution = new Problem(Shape.Box([-1, -1], [1, 1]) - Shape.Box([0, 0], [2, 2]))
        {
            Grid = new(8),
            Physics = new Poisson { Conductivity = 5, Source = 5 },
            Boundaries = [Boundary.All.Value(0)],
            Adapt = new(1e-4),
        }.Solve();
        string page = Page(solution);
        JsonNode scene = Data(page)["scenes"][0];
        Assert.That(Regex.Count(page, "<circle"), Is.EqualTo(solution.Adapt.Steps.Count).And.GreaterThan(1));
        Assert.That((bool)scene["spots"][0]["singular"]);
        Assert.That((double)scene["caps"]["slope"], Is.InRange(0.5, 0.7));
        Assert.That((double)scene["fields"]["slope"]["max"], Is.GreaterThan(1));
        Assert.That((double)scene["fields"]["level"]["max"], Is.EqualTo(solution.Levels - 1));
        Assert.That((double)scene["fields"]["estimate"]["max"], Is.Positive);
    }

    [Test]
    public void LargeModel_IsThinned()
    {
        string page = Page(
            new Problem(Shape.Ball([0, 0], 1))
            {
                Grid = new Grid(400),
                Space = new SpaceSettings { Order = 1 },
            }.Inspect());
        JsonNode scene = Data(page)["scenes"][0];
        Assert.That((bool)scene["thinned"]);
        Assert.That(Unpack<int>(scene["cells"]), Has.Length.InRange(Skin.MostTriangles / 3, Skin.MostTriangles));
        Assert.That(page, Has.Length.LessThan(5_000_000));
    }

    private static string Page(Inspection result)
    {
        using var workspace = new Workspace();
        result.WriteReport(workspace["a.html"]);
        return File.ReadAllText(workspace["a.html"]);
    }

    private static JsonNode Data(string page) =>
        JsonNode.Parse(Regex.Match(page, "application/json\">(.*?)</script>").Groups[1].Value);

    private static T[] Unpack<T>(JsonNode text)
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(Base64Url.DecodeFromChars((string)text)).ToArray();

    private static double[] Reals(JsonNode field) =>
        [.. Unpack<ushort>(field["levels"]).Select(
            level => double.Lerp((double)field["min"], (double)field["max"], level / 65535.0))];
}
