using System.Text;
using AgFem.Core.Tests;
using AgFem.Geometry;
using static System.Math;

namespace AgFem.Tests.Cad;

/// <summary>The files are written by Gmsh from scripts, so their measures are known in closed form.</summary>
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
public sealed class CadTests : IDisposable
{
    private const double BracketVolume = (40 * ((60 * 8) + (42 * 8) + 64 - (16 * PI))) - (2 * 8 * 36 * PI);

    private static readonly string Step = Workspace.Example("bracket.step");

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Test]
    public void Part_KeepsItsVolumeAndFaces([Values("ä.step", "a.brep", "bracket.iges")] string name)
    {
        string path = name == "bracket.iges" ? Path.Join(Workspace.Repository, "tests", "AgFem.Tests", "Cad", name)
            : Export(File.ReadAllText(Workspace.Example("bracket.geo")), name);
        Shape part = Shape.Cad(path).Named("p");
        Inspection result = Inspect(part, Boundary.All.Near(10, 20, 10));
        Assert.That(result.Volume, Is.EqualTo(BracketVolume).Within(0.005).Percent);
        Assert.That(result.Boundaries[0].Area, Is.EqualTo(40 * 4 * PI).Within(0.01).Percent);
        Assert.That(
            part.Faces.Where(face => face.Kind != FaceKind.Plane).Select(face => face.Radius),
            Is.EqualTo(new[] { 8.0, 6, 6 }).Within(1e-6));
        Assert.That(result.Warnings, Is.Empty);
    }

    [TestCase("Sphere(1) = {0, 0, 0, 1e-2};", 4e-6 * PI / 3)]
    [TestCase("Torus(1) = {0, 0, 0, 300, 20};", 2 * PI * PI * 300 * 400)]
    [TestCase("Cone(1) = {0, 0, 0, 0, 0, 3, 1, 0};", PI)]
    public void RoundSolid_HasItsVolumeByDefault(string script, double volume)
    {
        Shape part = Shape.Cad(Export(script, "a.step"));
        Assert.That(VolumeOf(part), Is.EqualTo(volume).Within(0.05).Percent);
        Assert.That(part.Notes, Is.Empty);
    }

    [Test]
    public void Units_AreConverted_AndDeflectionIsInThem()
    {
        string metres = workspace.Write(
            "m.stp", '\uFEFF' + File.ReadAllText(Step).Replace("SI_UNIT(.MILLI.,", "SI_UNIT($,"));
        Assert.That(Shape.Cad(metres, "cm", deflection: 10).Bounds.Size.X, Is.EqualTo(6000).Within(1e-9));
        double Error(double deflection) => Abs((VolumeOf(Shape.Cad(Step, "m", deflection)) * 1e9) - BracketVolume);
        Assert.That(Error(1e-6), Is.LessThan(1e-3 * 400 * PI).And.LessThan(Error(2e-5) / 10));
    }

    [Test]
    public void HoleInTwoHalves_IsPickedWhole()
    {
        Shape part = Shape.Cad(Export(
            """
            Box(1) = {-3, -3, 0, 6, 6, 2};
            Cylinder(2) = {0, 0, 0, 0, 0, 2, 1, Pi};
            Cylinder(3) = {0, 0, 0, 0, 0, 2, 1, Pi};
            Rotate {{0, 0, 1}, {0, 0, 0}, Pi} { Volume{3}; }
            BooleanDifference(4) = { Volume{1}; Delete; }{ Volume{2, 3}; Delete; };
            """,
            "a.step")).Named("p");
        Assert.That(part.Faces.Count(face => face.Kind == FaceKind.Cylinder), Is.EqualTo(2));
        Assert.That(Inspect(part, Boundary.All.Near(0, 0.5, 1)).Boundaries[0].Area, Is.EqualTo(4 * PI).Within(0.01));
    }

    [Test]
    public void SolidsThatTouchOnACurvedFace_LeaveNoGap_AndAreShapesOfTheirOwn()
    {
        // The pin is turned and stands out, so its own triangles would not match those of the bore.
        string path = Export(
            """
            Box(1) = {-3, -3, 0, 6, 6, 2};
            Cylinder(2) = {0, 0, 0, 0, 0, 3, 1};
            BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; };
            Rotate {{0, 0, 1}, {0, 0, 0}, 0.3} { Volume{2}; }
            """,
            "a.step");
        Shape part = Shape.Cad(path).Translated(1, 0, 0).Named("p");
        Assert.That(Inspect(part, Boundary.All).Area, Is.EqualTo(72 + 48 + (2 * PI)).Within(0.01));
        Assert.That(
            part.Solids.Select(name => VolumeOf(part.Solid(name))).Order(),
            Is.EqualTo(new[] { 3 * PI, 72 - (2 * PI) }).Within(0.05).Percent);
        string text = $"domain = 'p - p.{part.Solids[0]}'\n[shapes]\np = {{ type = 'cad', file = 'a.step' }}\n";
        Assert.That(
            (CaseFile.Load(workspace.Write("a.toml", text)).Problem with { Grid = new Grid(5) }).Inspect().Volume,
            Is.EqualTo(VolumeOf(part.Solid(part.Solids[1]))).Within(1e-9));
    }

    [Test]
    public void Compare_MeshesTheFileItself()
    {
        // The part's triangles are coarse, so only a mesh of the true faces has the true volume.
        using Comparison comparison = new Problem(Shape.Cad(Step, "cm", deflection: 2e-3).Scaled(-1, 1, 1))
        {
            Grid = new Grid(8),
            Physics = new Poisson { Source = 1 },
            Boundaries = [Boundary.All.Near(-3, 2, 0).Value(0)],
        }.Compare();
        Assert.That(comparison.Fitted.Volume, Is.EqualTo(BracketVolume / 1000).Within(0.005).Percent);
        Assert.That(comparison.Unfitted.Volume, Is.Not.EqualTo(BracketVolume / 1000).Within(0.01).Percent);
        Assert.That(comparison.Difference.L2Relative, Is.LessThan(0.01));
    }

    [TestCase("a.step", "", "is empty")]
    [TestCase("a.step", "ISO-10303-21;\nHEADER;", "truncated")]
    [TestCase("a.step", "ISO-10303-21;\n((;\nEND-ISO-10303-21;", "syntax")]
    [TestCase("a.step", "ISO-10303-21;HEADER;ENDSEC;DATA;#1=DIRECTION('',(1.));ENDSEC;END-ISO-10303-21;", "no solid")]
    [TestCase("a.igs", "some text", "no IGES file")]
    [TestCase("a.brep", "CASCADE Topology V1, (c) Matra-Datavision\nLocations 0\nCurve2ds 5\n1", "damaged")]
    [TestCase("a.step", "solid a\n", "type = \"mesh\"")]
    [TestCase("a.sldprt", "anything", "Export the part")]
    public void BadFile_IsRefusedWithItsCause(string name, string text, string words) => Assert.That(
        () => Shape.Cad(workspace.Write(name, text)), Throws.TypeOf<InputException>().With.Message.Contains(words));

    [Test]
    public void DamagedFiles_AreReadOrRefused()
    {
        byte[] sound = File.ReadAllBytes(Export("Cylinder(1) = {0, 0, 0, 0, 0, 3, 1};", "a.step"));
        int refused = 0;
        foreach (byte[] content in Mutations.Of([sound], 40, "#1", "$", "1E300", "(", "-"))
        {
            File.WriteAllBytes(workspace["b.step"], content);
            try
            {
                Assert.That(VolumeOf(Shape.Cad(workspace["b.step"], deflection: 0.1)), Is.Positive);
            }
            catch (InputException error)
            {
                Assert.That(error.Message, Does.Contain("b.step"), Encoding.UTF8.GetString(content));
                refused++;
            }
        }

        Assert.That(refused, Is.Positive);
    }

    private static double VolumeOf(Shape part) => PlacedPart.In(part).Single().Model.Shells.Sum(s => s.Volume);

    private static Inspection Inspect(Shape part, Boundary boundary) =>
        new Problem(part) { Grid = new Grid(8), Boundaries = [boundary.Value(0)] }.Inspect();

    private string Export(string script, string name)
    {
        workspace.Write("a.geo", $"SetFactory(\"OpenCASCADE\");\n{script}\n");
        (int code, string output, string error) = workspace.Run("gmsh", "a.geo", "-0", "-o", name);
        Assert.That(code, Is.Zero, output + error);
        return workspace[name];
    }
}
