namespace AgFem.Tests.Cases;

public class ShapeReaderTests
{
    private const string Strips = """
        grid.cells = 7
        [shapes]
        a = { type = "box", min = [0, 0], max = [4, 1] }
        b = { type = "box", min = [1, 0], max = [3, 1] }
        c = { type = "box", min = [2.5, 0], max = [6, 1] }
        "end-cap" = { type = "box", min = [6, 0], max = [7, 1] }
        """;

    [TestCase("a - b + c", 4.5, false)]
    [TestCase("a - (b + c)", 1, false)]
    [TestCase("a-b-c", 1, false)]
    [TestCase("a & c - b", 1, false)]
    [TestCase("(a - b) & c", 1, false)]
    [TestCase("a - b & c", 3.5, true)]
    [TestCase("c+end-cap", 4.5, false)]
    public void Operators_GiveTheRightArea(string domain, double area, bool isAmbiguous)
    {
        Inspection seen = CaseFile.Parse(Strips, $"domain=\"{domain}\"").Problem.Inspect();
        Assert.That(seen.Volume, Is.EqualTo(area).Within(1e-12));
        Assert.That(seen.Warnings.Any(warning => warning.Contains("parentheses")), Is.EqualTo(isAmbiguous));
    }

    [TestCase("type = 'ellipsoid', center = [0, 0], radii = [2, 1], rotate = 30", 2 * Math.PI)]
    [TestCase("type = 'box', min = [0, 0, 0], max = [1, 2, 3], scale = 2, rotate = { axis = [1, 1, 0], degrees = 20 }",
        48)]
    [TestCase("type = 'cylinder', from = [0, 0, 0], to = [0, 0, 3], radii = [2, 1]", 7 * Math.PI)]
    [TestCase("type = 'cylinder', from = [0, 0, 0], to = [0, 2, 0], radius = 1", 2 * Math.PI)]
    [TestCase("type = 'torus', center = [0, 0, 0], axis = [0, 0, 1], major = 2, minor = 1", 4 * Math.PI * Math.PI)]
    [TestCase("type = 'hull', points = [[0, 0, 0], [3, 0, 0], [0, 2, 0], [0, 0, 1]]", 1)]
    [TestCase("type = 'polygon', points = [[0, 0], [2, 0], [1, 1], [2, 2], [0, 2]]", 3)]
    [TestCase("type = 'implicit', expression = 'x^2 + y^2 - 1'", Math.PI)]
    [TestCase("type = 'implicit', expression = 'x^2 + y^2 + z^2 - 1'", 4 * Math.PI / 3)]
    public void Shape_HasItsVolume(string keys, double volume) => Assert.That(
        CaseFile.Parse($"grid.cells = 8\nshapes.a = {{ {keys} }}").Problem.Inspect().Volume,
            Is.EqualTo(volume).Within(0.01).Percent);

    [Test]
    public void Transforms_ApplyInTheOrderScaleRotateTranslate()
    {
        Grid grid = CaseFile.Parse(
            "shapes.a = { type = 'box', translate = [10, 0], rotate = 90, scale = [2, 1], min = [0, 0], max = [1, 1] }")
            .Problem.Inspect().Grid;
        Assert.That(grid.Min.Concat(grid.Max), Is.EqualTo(new[] { 9, 0, 10, 2 }).Within(1e-12));
    }

    [Test]
    public void LoneExtrusion_IsTheDomainAndItsProfileIsFlat() => Assert.That(
        CaseFile.Parse("""
            grid.cells = 6
            shapes.disk = { type = "implicit", expression = "x^2 + y^2 - 1" }
            shapes.rod = { type = "extrusion", profile = "disk", z = [0, 2] }
            """).Problem.Inspect().Volume,
        Is.EqualTo(2 * Math.PI).Within(1e-4));

    [Test]
    public void LevelSet_TakesItsDimensionFromTheGrid() => Assert.That(
        CaseFile.Parse(
            "grid = { cells = 2, min = [0, 0, 0], max = [1, 1, 2] }\nshapes.a = { type = 'implicit', expression = 'x "
            + "- y' }")
            .Problem.Inspect().Volume,
        Is.EqualTo(1).Within(1e-12));

    [Test]
    public void ExtrusionOfItself_IsRefused() => Assert.That(
        () => CaseFile.Parse("shapes.a = { type = 'extrusion', profile = 'a', z = [0, 1] }"),
        Throws.TypeOf<InputException>().With.Message.Contain("2D shapes"));

    [Test]
    public void TwoThousandHoles_AreAllCut()
    {
        int[] holes = [.. Enumerable.Range(0, 2000)];
        string text =
            $"domain = 'plate{string.Concat(holes.Select(i => $" - h{i}"))}'\ngrid.cells = 61\nspace.order = "
            + "1\n[shapes]\n"
            + "plate = { type = 'box', min = [-1, -1], max = [50, 40] }\n"
            + string.Concat(holes.Select(
            i => $"h{i} = {{ type = 'box', min = [0, 0], max = [0.5, 0.5], translate = [{i % 50}, {i / 50}] }}\n"));
        Assert.That(CaseFile.Parse(text).Problem.Inspect().Volume, Is.EqualTo((51 * 41) - 500).Within(1e-9));
    }

    [TestCase("domain = '", "(", "a'")]
    [TestCase("domain = 'a", "+b-c", "'")]
    [TestCase("domain = ", "[", "")]
    [TestCase("domain = ", "{a=", "")]
    [TestCase("a", ".a", " = 1")]
    public void EndlessNesting_IsRefused(string start, string repeated, string end) => Assert.That(
        () => CaseFile.Parse($"{start}{string.Concat(Enumerable.Repeat(repeated, 20_000))}{end}\n{Strips}"),
            Throws.TypeOf<InputException>());
}
