using System.Globalization;
using System.Text;
using static AgFem.Tests.Cases.Samples;

namespace AgFem.Tests.Cases;

public class TypedInputTests
{
    private static readonly string Clean = Meaning(CaseFile.Parse(Plate));

    [Test]
    public void CleanCase_MeansWhatItSays()
    {
        Inspection seen = CaseFile.Parse(Plate).Problem.Inspect();
        Assert.That(seen.Volume, Is.EqualTo(2 - (Math.PI / 16)).Within(1e-6));
        Assert.That(seen.Boundaries.Select(boundary => boundary.Area), Is.EqualTo(new[] { 1, 0.5 }).Within(1e-13));
        Assert.That(
            Clean, Does.Contain("Order = 3").And.Contain("Condense = True").And.Contain("PlaneStress 1009 0.3"));
    }

    [Test]
    public void Encoding_MakesNoDifference(
        [Values("utf-8", "utf-16", "utf-16BE", "utf-32", "latin1")] string name,
        [Values] bool hasMark,
        [Values("\n", "\r\n", "\r")] string lineEnd)
    {
        using var workspace = new Workspace();
        var encoding = Encoding.GetEncoding(name);
        byte[] text = encoding.GetBytes(("# Träger, 20 °C\n" + Plate).ReplaceLineEndings(lineEnd));
        File.WriteAllBytes(workspace["a.toml"], [.. hasMark ? encoding.GetPreamble() : [], .. text]);
        Assert.That(Meaning(CaseFile.Load(workspace["a.toml"])), Is.EqualTo(Clean));
    }

    [TestCase("order = 3", "ORDER = 3.0")]
    [TestCase("order = 3", "\"order\"\t=\u00A0'3'")]
    [TestCase("order = 3", "order = 03 # \"unclosed [")]
    [TestCase("cells = 8", "cells = [0o10, 0b1_00]")]
    [TestCase("cells = 8", "cells = 0x08")]
    [TestCase("poisson_ratio = 0.3", "Poisson-Ratio = .3")]
    [TestCase("poisson_ratio = 0.3", "poisson_ratio = 3.E-1")]
    [TestCase("poisson_ratio = 0.3", "poisson_ratio = \" 3/10 \"")]
    [TestCase("\"plane-stress\"", "Plane Stress")]
    [TestCase("\"plane-stress\"", "\u201Cplane_stress\u201D")]
    [TestCase("\"1000 + x^2\"", "1_000 + X**2")]
    [TestCase("\"1000 + x^2\"", "\"\"\"\n1000 +\n x^2\"\"\"")]
    [TestCase("[-1, 0]", "[\u22121., \"0\",]")]
    [TestCase("radius = 0.25", "radius = 1/4")]
    [TestCase("radius = 0.25", "\n radius = pow(0.5, 2),\n")]
    [TestCase("type = \"box\"", "Type = BOX")]
    [TestCase("true", "True")]
    [TestCase("hole", "Öffnung_1")]
    [TestCase("\"plate - hole\"", "PLATE\u2013Hole")]
    [TestCase("\"plate.xmin\"", "[Plate.XMin]")]
    [TestCase("on = \"plate.xmax\"\nwhere = \"y > 0.5\"", "where = \"x >= 1 and y > 0.5\"")]
    [TestCase("[grid]\ncells = 8", "[ Grid ]\ncells = [8, 4]")]
    [TestCase("[[1, 1]]", "[1, 1]")]
    [TestCase("domain =", "format = 1\ndomain =")]
    [TestCase("hole = { type = \"ball\", center = [0, 0.5], radius = 0.25 }",
        "[shapes.hole]\ntype = \"ball\"\ncenter = [0, 0.5]\nradius = 0.25")]
    public void TypedForm_MakesNoDifference(string old, string typed) =>
        Assert.That(Meaning(CaseFile.Parse(PlateWith(old, typed))), Is.EqualTo(Clean));

    [Test]
    public void UpperCase_MakesNoDifference() =>
        Assert.That(Meaning(CaseFile.Parse(Plate.ToUpperInvariant())), Is.EqualTo(Clean));

    [Test]
    public void Locale_MakesNoDifference()
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        var continental = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (continental.NumberFormat.NumberDecimalSeparator, continental.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = continental;
        CaseFile file = CaseFile.Parse(Plate);
        CultureInfo.CurrentCulture = before;
        Assert.That(Meaning(file), Is.EqualTo(Clean));
    }

    [TestCase("\"new parts\\träger.stl\"")]
    [TestCase("\"new parts\\\\träger.stl\"")]
    [TestCase("'.\\new parts\\TRÄGER.STL'")]
    [TestCase("\"new parts/tr\\u00e4ger.stl\"")]
    [TestCase("new parts/träger.stl")]
    public void Path_IsFoundBesideTheCase(string written)
    {
        using var workspace = new Workspace();
        Directory.CreateDirectory(workspace["new parts"]);
        File.Copy(Workspace.Example("bracket.stl"), workspace["new parts/träger.stl"]);
        string path = workspace.Write("a.toml", $"shapes.part = {{ type = \"stl\", file = {written} }}");
        Assert.That(CaseFile.Load(path).Problem.Domain.Bounds.Max.X, Is.EqualTo(60));
    }

    [TestCase("space.order=5", "order = 3", "order = 5")]
    [TestCase("physics.young=max(x, 7)", "\"1000 + x^2\"", "7")]
    [TestCase("physics.young=0xDEAD_be", "\"1000 + x^2\"", "14593470")]
    [TestCase("Physics.Model=plane-strain", "plane-stress", "plane-strain")]
    [TestCase("boundary.1.force=[3, 4]", "[0, -2]", "[3, 4]")]
    [TestCase("boundary[1].where=\"y < 0.25\"", "y > 0.5", "y < 0.25")]
    [TestCase("shapes.hole.center[0] = 0.1", "[0, 0.5]", "[0.1, 0.5]")]
    [TestCase("output.probes.1=[0, 0]", "[[1, 1]]", "[[1, 1], [0, 0]]")]
    [TestCase("boundary.2={ on = \"hole\", pressure = 3 }", "[output]",
        "[[boundary]]\non = \"hole\"\npressure = 3\n[output]")]
    public void Setting_EqualsAnEdit(string setting, string old, string edited) => Assert.That(
        Meaning(CaseFile.Parse(Plate, setting)),
        Is.EqualTo(Meaning(CaseFile.Parse(PlateWith(old, edited)))).And.Not.EqualTo(Clean));
}
