using System.Text;
using AgFem.Compare;
using AgFem.Core.Tests;

namespace AgFem.Tests.Compare;

public class MshReaderTests
{
    private const string Square = """
        $MeshFormat
        2.2 0 8
        $EndMeshFormat
        $Nodes
        4
        10 0 0 0
        20 1.5 0 0
        30 1.5 1 0
        40 0 1 0
        $EndNodes
        $Elements
        1
        1 3 2 0 1 10 20 30 40
        $EndElements
        """;

    private byte[][] formats;

    [OneTimeSetUp]
    public void MakeMeshes()
    {
        using var workspace = new Workspace();
        string script = TestMeshes.Block("mixed")
            + "Physical Curve(\"left side\") = Curve In BoundingBox{-1, -1, -1, 0.1, 2, 1};"
            + "Physical Surface(\"a\") = {1, 2}; Physical Surface(\"b\") = {1};";
        string[][] options =
        [
            ["msh22"], ["msh22", "-bin"], ["msh22", "-save_parametric"], ["msh22", "-save_parametric", "-bin"],
            ["msh41", "-save_parametric"], ["msh41", "-bin"],
        ];
        formats = [.. options.Select(option => File.ReadAllBytes(workspace.Mesh(script, ["-format", .. option])))];
    }

    [Test]
    public void EveryFormat_GivesTheCellsOnceAndTheGroups()
    {
        foreach (FittedMesh mesh in formats.Select(Read))
        {
            Assert.That(mesh.Cells.Sum(mesh.VolumeOf), Is.EqualTo(2).Within(1e-13));
            Assert.That(mesh.Cells.Select(cell => cell.Kind).Distinct().Count(), Is.EqualTo(2));
            IEnumerable<MeshFace> left =
                mesh.FindBoundary().Where(face => mesh.Groups["Left Side"].Contains(mesh.KeyOf(face)));
            Assert.That(left.Sum(mesh.AreaOf), Is.EqualTo(1).Within(1e-13));
        }
    }

    [Test]
    public void Text_MayBeSavedInAnyWay([Values("utf-8", "utf-16")] string name)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        FittedMesh mesh = Read(
            [.. encoding.Preamble, .. encoding.GetBytes(
                $"{Square}\n$Comments\né\n$EndComments".ReplaceLineEndings("\r\n"))]);
        Assert.That(mesh.VolumeOf(mesh.Cells.Single()), Is.EqualTo(1.5).Within(1e-14));
    }

    [TestCase("2.2 0", "4 0", "2.2 or 4.1")]
    [TestCase("20 1.5", "20 1,5", "line 7: expected a number without a decimal comma")]
    [TestCase("30 40", "30 41", "node 41")]
    [TestCase("1 3 2", "1 6 2", "prisms")]
    [TestCase("1 3 2", "1 4 2", "which is 2D")]
    [TestCase("$Nodes\n4", "$Nodes\n2000000000", "truncated")]
    [TestCase(" 40\n$EndElements", "", "truncated")]
    [TestCase("40 0 1 0", "40 0 1 1", "constant z")]
    [TestCase("$MeshFormat", "*NODE", "no Gmsh mesh")]
    public void BadFile_NamesTheCause(string good, string bad, string cause) => Assert.That(
        () => Read(Encoding.UTF8.GetBytes(Square.Replace(good, bad))),
        Throws.TypeOf<InputException>().With.Message.Contains(cause));

    [Test]
    public void DamagedFiles_AreRefusedOrPrepared()
    {
        Inspection block = new Problem(Shape.Box([0, 0], [2, 1]))
        {
            Grid = new Grid(2),
            Threads = 1,
            Boundaries = [Boundary.All.Where("x < 0.3").Value(0)],
        }.Inspect();
        int prepared = 0;
        foreach (byte[] bytes in Mutations.Of(
            formats, 2000, "-1", "2147483648", "e30", " 0 ", "\n", "$EndNodes", "nan"))
        {
            try
            {
                Assert.That(new PreparedMesh(Read(bytes), block.Discretization).Volume, Is.EqualTo(2).Within(0.06));
                prepared++;
            }
            catch (InputException error)
            {
                Assert.That(error.Message, Does.StartWith("The mesh"));
            }
        }

        Assert.That(prepared, Is.GreaterThan(50));
    }

    private static FittedMesh Read(byte[] bytes)
    {
        var mesh = new FittedMesh(2, "The mesh");
        MshReader.Read(bytes, mesh);
        return mesh;
    }
}
