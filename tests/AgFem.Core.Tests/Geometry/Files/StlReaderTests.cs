using System.Text;
using System.Text.RegularExpressions;
using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Core.Tests.Geometry;

public class StlReaderTests
{
    private static readonly Vec3[][] Block = TestSolids.Box(new Vec3(-0.5, 0, 0.25), new Vec3(1.5, 3, 1));
    private static readonly string Clean = StlFiles.Text(Block, "Träger 1");

    private static IEnumerable<TestCaseData> Forms()
    {
        (string Name, string Text)[] texts =
        [
            ("UpperCase", Clean.ToUpperInvariant()),
            ("CrLf", Clean.Replace("\n", "\r\n")),
            ("Cr", Clean.Replace('\n', '\r')),
            ("OneLine", Clean.Replace('\n', ' ')),
            ("Tabs", Clean.Replace("  ", "\t").Replace("vertex ", "vertex\t")),
            ("NoBreakSpaces", Clean.Replace("vertex ", "vertex\u00A0")),
            ("DecimalCommas", Clean.Replace('.', ',')),
            ("FortranExponents", Regex.Replace(StlFiles.Text(Block, "Träger 1", "E6"), @"(\d)E", "$1D")),
            ("BrokenNormals", Clean.Replace("normal 0 0 0", "normal -1.#IND nan -inf")),
            ("SplitKeywords", Clean.Replace("end", "end ")),
            ("Comments", "# exported\n" + Clean.Replace("outer loop", "outer loop // first")),
            ("NoEndsolid", Clean[..Clean.IndexOf("endsolid", StringComparison.Ordinal)]),
            ("DosEndMark", Clean + "\x1A"),
        ];
        foreach ((string name, string text) in texts)
            yield return new TestCaseData(Encoding.UTF8.GetBytes(text)).SetArgDisplayNames(name);
        foreach (Encoding e in "utf-8 utf-16 utf-16BE utf-32 latin1".Split(' ').Select(Encoding.GetEncoding))
        {
            yield return new TestCaseData(e.GetBytes(Clean)).SetArgDisplayNames(e.WebName);
            yield return new TestCaseData(
                (byte[])[.. e.Preamble, .. e.GetBytes(Clean)]).SetArgDisplayNames($"{e.WebName} marked");
        }
    }

    [TestCaseSource(nameof(Forms))]
    public void Text_ReadsTheSameInAnyForm(byte[] content)
    {
        PartModel model = PartModel.Parse(content, "a.stl");
        Assert.That(model.Shells.Single().Volume, Is.EqualTo(4.5).Within(1e-14));
        Assert.That(model.SolidNames.Single(), Is.EqualTo("Träger 1").IgnoreCase);
    }

    [Test]
    public void Text_KeepsDoublePrecision()
    {
        byte[] content = Encoding.UTF8.GetBytes(StlFiles.Text(TestSolids.Cube(0, 0, 0, Math.PI)));
        Assert.That(PartModel.Parse(content, "a.stl").Shells[0].Bounds.Max.X, Is.EqualTo(Math.PI));
    }

    [Test]
    public void Binary_IsReadDespiteItsHeaderCountAndPadding()
    {
        byte[] plain = StlFiles.Binary(Block, "solid part"), uncounted = [.. plain];
        uncounted[80] = 0;
        foreach (byte[] content in new[] { plain, uncounted, [.. plain, 13, 10] })
            Assert.That(PartModel.Parse(content, "a.stl").Shells.Single().Volume, Is.EqualTo(4.5).Within(1e-14));
    }

    [Test]
    public void TruncatedFile_IsRefusedAtEveryLength()
    {
        byte[] binary = StlFiles.Binary(Block, "solid part"), text = Encoding.UTF8.GetBytes(Clean);
        IEnumerable<byte[]> cut = Enumerable.Range(6, binary.Length - 6).Select(length => binary[..length])
            .Concat(Enumerable.Range(6, text.Length - 30).Select(length => text[..length]));
        foreach (byte[] content in cut)
            Assert.That(
                () => PartModel.Parse(content, "a.stl"),
                Throws.TypeOf<InputException>().With.Message.Contains("truncated"));
    }

    [TestCase("vertex 1.5 0 0.25", "vertex 1.5 zero 0.25", "line 5: expected a number, but found 'zero'")]
    [TestCase("vertex 1.5 0 0.25", "vertex 1.5 NaN 0.25", "line 5: a coordinate")]
    [TestCase("vertex 1.5 0 0.25", "vertex 1,500 0 0.25", "line 5: a comma")]
    [TestCase("endloop", "vertex 0 0 0 endloop", "more than three")]
    [TestCase("solid", "ISO-10303-21;", "no STL file")]
    public void BadText_IsRefusedWithItsPlace(string good, string bad, string expected) => Assert.That(
        () => PartModel.Parse(Encoding.UTF8.GetBytes(Clean.Replace(good, bad)), "a.stl"),
        Throws.TypeOf<InputException>().With.Message.Contains(expected));

    [Test]
    public void MissingFile_SuggestsItsNeighbour()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        File.WriteAllText(Path.Combine(folder.FullName, "Part.STL"), Clean);
        var error = Assert.Throws<InputException>(() => PartModel.Read(Path.Combine(folder.FullName, "part.stl")));
        folder.Delete(recursive: true);
        Assert.That(error.Message, Does.Contain("Did you mean 'Part.STL'"));
    }

    [Test]
    public void DamagedFiles_AreRefusedOrGiveClosedShells()
    {
        Vec3[][] touching = [.. TestSolids.Cube(0, 0, 0), .. TestSolids.Cube(1, 0, 0), .. TestSolids.Cube(2, 1, 0)];
        byte[][] samples =
            [Encoding.UTF8.GetBytes(Clean), Encoding.UTF8.GetBytes(StlFiles.Text(touching)), StlFiles.Binary(touching)];
        int read = 0;
        foreach (byte[] content in Mutations.Of(
            samples, 3000, "1e300", "e-300", "e9", "-", ",", "solid ", "endsolid\n", "nan", "\0"))
        {
            try
            {
                foreach (Shell shell in PartModel.Parse(content, "a.stl").Shells)
                {
                    Vec3 flux = shell.SolidOf.Select((_, t) => shell.Corners(t))
                        .Aggregate(default(Vec3), (sum, t) => sum + (t.B - t.A).Cross(t.C - t.A));
                    Assert.That(flux.Length, Is.LessThan(1e-9 * shell.Area));
                    read++;
                }
            }
            catch (InputException error)
            {
                Assert.That(error.Message, Does.StartWith("The STL file 'a.stl'"));
            }
        }

        Assert.That(read, Is.GreaterThan(100));
    }
}
