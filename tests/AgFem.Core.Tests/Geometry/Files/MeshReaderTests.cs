using System.IO.Compression;
using System.Text;
using AgFem.Geometry;
using AgFem.Numerics;
using static AgFem.Core.Tests.Geometry.MeshFiles;
using static AgFem.Core.Tests.Geometry.TestSolids;

namespace AgFem.Core.Tests.Geometry;

public class MeshReaderTests
{
    private static readonly string PlainObj = Obj(i => $"{i + 1}"), Cube1 = Object(1, Cube(0, 0, 0), "name='cube'");

    private static IEnumerable<TestCaseData> Ells()
    {
        (string Name, byte[] Content)[] files =
        [
            ("plain.obj", Utf8(PlainObj)),
            ("textured.obj", Utf8("# Blender\nmtllib a.mtl\nvt 0 0\nvn 0 0 1\ns off\n" + Obj(i => $"{i + 1}/1/1"))),
            ("relative.obj", Utf8(Obj(i => $"{i - 12}//1").Replace("\n", " # note\r\n"))),
            ("continued.obj", Utf8(Obj(i => $"\\\n\t{i + 1}"))),
            ("coloured.obj", Utf8(PlainObj.Replace("0.1\n", "1e-1 0.5 0.5 0.5\n").Replace('\n', '\r'))),
            ("wide.OBJ", [.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes(PlainObj)]),
            ("misnamed obj.stl", [.. Encoding.UTF8.GetPreamble(), .. Utf8(PlainObj)]),
            ("text.ply", Ply("ascii", "\r\n")),
            ("little.ply", Ply("binary_little_endian")),
            ("windows.ply", Ply("binary_little_endian", "\r\n")),
            ("big ply", Ply("binary_big_endian")),
        ];
        return files.Select(file => new TestCaseData(file.Name, file.Content).SetArgDisplayNames(file.Name));
    }

    private static IEnumerable<TestCaseData> Faults()
    {
        string Uses(int id, int other) =>
            $"<object id='{id}'><components>{string.Concat(Enumerable.Repeat($"<component objectid='{other}'/>", 10))}"
            + "</components></object>";
        byte[] Builds(string resources, int id) => ThreeMf(Model(resources, $"<item objectid='{id}'/>"));
        string whole = Model(Cube1, "<item objectid='1'/>");
        byte[] flipped = Zip([("3D/3dmodel.model", whole)], CompressionLevel.NoCompression);
        flipped[flipped.AsSpan().IndexOf("x=\"1\""u8) + 3]++;
        (string Name, byte[] Content, string Words)[] files =
        [
            ("a.obj", Utf8(PlainObj + "f 1 2 13\n"), "line 21: there is no vertex 13"),
            ("a.obj", Utf8(PlainObj.Replace('.', ',')), "decimal points"),
            ("a.obj", Utf8("v 0 0 0\n"), "points but no faces"),
            ("a.obj", Utf8(PlainObj + "surf 0 1 0 1 1 2 3 4\n"), "free-form"),
            ("a.ply", Ply("binary_big_endian")[..^3], "truncated"),
            ("a.ply", Utf8("ply\nelement vertex 9\nproperty float x\nend_header\n"), "without x, y and z"),
            ("a.ply", Utf8("ply\nelement face 2000000000\nend_header\n"), "the limit"),
            ("a.3mf", Builds(Cube1, 1)[..200], "truncated archive"),
            ("a.3mf", flipped, "checksum"),
            ("a.3mf", Builds(Cube1, 2), "does not define"),
            ("a.3mf", Builds(Uses(1, 2) + Uses(2, 1), 1), "contains itself"),
            ("a.3mf", Builds(Cube1 + string.Concat(Enumerable.Range(2, 30).Select(i => Uses(i, i - 1))), 31), "limit"),
            ("a.3mf", ThreeMf(whole + new string(' ', 51_000_000)), "expands past the limit"),
            ("a.3mf", ThreeMf("<!DOCTYPE a [<!ENTITY b 'c'>]><model/>"), "XML"),
            ("a.3mf", ThreeMf(whole, ("Metadata/model_settings.config", "<a subtype='negative_part'/>")), "slicer"),
            ("a.zip", Zip([("a.stl", "solid")]), "Unpack it"),
            ("a.stl", Utf8("ISO-10303-21;\n"), "type = \"cad\""),
        ];
        return files.Select(file =>
            new TestCaseData(file.Name, file.Content, file.Words).SetArgDisplayNames(file.Name, file.Words));
    }

    [TestCaseSource(nameof(Ells))]
    public void Polygons_AreReadInEveryForm(string name, byte[] content)
    {
        PartModel model = PartModel.Parse(content, name);
        Assert.That((model.Shells.Single().Volume, model.Shells.Single().Area), Is.EqualTo((0.3, 6.8)).Within(1e-14));
        Assert.That(model.Repairs, Is.Empty);
    }

    [TestCaseSource(nameof(Faults))]
    public void BadFile_IsRefusedWithItsCause(string name, byte[] content, string words) => Assert.That(
        () => PartModel.Parse(content, name), Throws.TypeOf<InputException>().With.Message.Contains(words));

    [TestCase("g rim\n", "g rest\n", "rim,rest")]
    [TestCase("o träger\ng rim\n", "g rest\n", "träger")]
    public void ObjObjects_OrElseGroups_NameSolids(string first, string second, string names) => Assert.That(
        PartModel.Parse(Utf8(first + PlainObj.Replace("f 7", second + "f 7")), "a.obj").SolidNames,
        Is.EqualTo(names.Split(',')));

    [TestCase(null, 25.4)]
    [TestCase("m", 0.0254)]
    [TestCase("Inches", 1)]
    public void ThreeMf_IsPlacedThroughComponentsInOtherModels_AndConverted(string? unit, double scale)
    {
        // The component turns x into y and doubles it. The first item then mirrors that, and the second moves it.
        const string Assembly = "<object id='1'><components><component p:path='/3D/Objects/A%20b.model' objectid='1' "
            + "transform='0 2 0 -1 0 0 0 0 1 0 0 5'/></components></object>";
        const string Items = "<item objectid='1' transform='1 0 0 0 1 0 0 0 -1 0 0 0'/>"
            + "<item objectid='1' transform='1 0 0 0 1 0 0 0 1 7 0 0'/><item objectid='2'/>";
        string root = Model(Assembly + Object(2, Cube(9, 9, 9), "type='support'"), Items, "inch");
        PartModel model = PartModel.Parse(
            Zip([
                ("_rels/.rels", "<R><R Type='http://schemas.microsoft.com/a/3dmodel' Target='/3D/main.model'/></R>"),
                ("3D/main.model", root),
                ("3D/Objects/a b.model", Model(Cube1, "", "inch")),
            ]),
            "a.3mf",
            unit: unit);
        Assert.That(
            model.Shells.SelectMany(shell => new[] { shell.Bounds.Min, shell.Bounds.Size })
                .SelectMany(vector => (vector / scale).ToArray(3)),
            Is.EqualTo(new[] { -1, 0, -6, 1, 2, 1, 6, 0, 5, 1, 2, 1.0 }).Within(1e-14));
        Assert.That(model.SolidNames, Is.EqualTo(new[] { "cube" }));
        Assert.That(model.Repairs.Single(), Does.Contain("supports"));
    }

    [Test]
    public void ThreeMfObjectWithinAnother_IsMaterial()
    {
        PartModel model = PartModel.Parse(
            ThreeMf(Model(Cube1 + Object(2, Cube(-1, -1, -1, 3)), "<item objectid='2'/><item objectid='1'/>")),
            "a.3mf");
        Assert.That(model.Shells.Select(shell => shell.Parent), Is.All.EqualTo(-1));
        Assert.That(model.SolidNames, Is.EqualTo(new[] { "object2", "cube" }));
        Assert.That(model.Solid(1).Shells.Single().Volume, Is.EqualTo(1).Within(1e-14));
    }

    [Test]
    public void DamagedFiles_AreRefusedOrGiveClosedShells([Values("obj", "ply", "3mf", "xml")] string kind)
    {
        string model = Model(
            Cube1 + "<object id='2'><components><component objectid='1'/></components></object>",
            "<item objectid='2' transform='1 0 0 0 1 0 0 0 1 0.5 0 0'/><item objectid='1'/>");
        byte[][] samples = kind switch
        {
            "obj" => [Utf8(PlainObj), Utf8(Obj(i => $"{i - 12}/1"))],
            "ply" => [Ply("ascii"), Ply("binary_little_endian"), Ply("binary_big_endian")],
            "3mf" => [ThreeMf(model)],
            _ => [Utf8(model)],
        };
        int runs = 0, read = 0;
        foreach (byte[] damaged in Mutations.Of(samples, 600, "1e300", "2147483648", "-", "nan", "\0", "list ", "\\\n"))
        {
            try
            {
                byte[] content = kind == "xml" ? ThreeMf(Encoding.UTF8.GetString(damaged)) : damaged;
                foreach (Shell shell in PartModel.Parse(content, $"a.{kind}", fillHoles: runs++ % 2 == 0).Shells)
                {
                    Vec3 flux = shell.ListFacets().Aggregate(default(Vec3), (sum, f) => sum + f.Normal(shell.Vertices));
                    Assert.That(flux.Length, Is.LessThan(1e-6 * shell.Area), Convert.ToBase64String(damaged));
                    read++;
                }
            }
            catch (InputException error)
            {
                Assert.That(error.Message, Does.Contain($"'a.{kind}'"));
            }
        }

        Assert.That(read, Is.GreaterThan(5));
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);
}
