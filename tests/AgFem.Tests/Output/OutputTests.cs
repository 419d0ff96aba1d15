using System.Globalization;
using AgFem.Output;

namespace AgFem.Tests.Output;

public class OutputTests
{
    /// <summary>Prints the mesh's measure, its reach from the origin, and the largest errors of two fields.</summary>
    private const string Reader = """
        import sys, math, meshio, numpy as np
        mesh, d = meshio.read(sys.argv[1]), int(sys.argv[2])
        p, total = mesh.points[:, :d], 0
        for block in mesh.cells:
            c = p[block.data]
            simplex = c.shape[1] == d + 1
            edges = c[:, [1, 2, 3][:d] if simplex else [1, 3, 4][:d]] - c[:, :1]
            total += np.linalg.det(edges).sum() / (math.factorial(d) if simplex else 1)
        u, vm = mesh.point_data["displacement"], mesh.point_data["von_mises"]
        print(total, np.linalg.norm(p, axis=1).max(), abs(u[:, 0] - p[:, 1]).max(), abs(vm - math.sqrt(3)).max())
        """;

    [Test]
    public void Vtu_ShowsThePhysicalDomainInMeshio([Values(2, 3)] int dimension)
    {
        using var workspace = new Workspace();
        using Solution shear = new Problem(Shape.Ball(new double[dimension], 1))
        {
            Grid = new(6),
            Physics = new Elasticity(2.5, 0.25)
            {
                Model = dimension == 2 ? PlaneModel.PlaneStrain : null,
                Exact = ["y", .. Enumerable.Repeat((Field)0, dimension - 1)],
            },
            Boundaries = [Boundary.All.Displacement("exact")],
        }.Solve();
        shear.WriteVtu(workspace["a.vtu"], subdivisions: 3);

        (int code, string output, string error) =
            workspace.Run("/usr/bin/python3", "-c", Reader, "a.vtu", $"{dimension}");
        Assert.That(code, Is.Zero, error);
        double[] seen = [.. output.Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
        Assert.That(seen[0], Is.EqualTo(shear.Volume).Within(2).Percent);
        Assert.That(seen[1], Is.EqualTo(1).Within(1e-3));
        Assert.That(seen[2..], Is.All.LessThan(1e-3));
    }

    [Test]
    public void Vtu_IsPlainXmlWithEachArrayEncodedAlone()
    {
        using var stream = new MemoryStream();
        var piece = new PlotMesh.Piece([0, 0, 0, 1, 0, 0, 0, 1, 0], [0, 1, 2], [3], [5], [[7, 8, 9]]);
        VtuWriter.Write(stream, [("u", 1)], [piece], default);

        stream.Position = 0;
        Dictionary<string, byte[]> arrays = System.Xml.Linq.XDocument.Load(stream).Descendants("DataArray")
            .ToDictionary(array => array.Attribute("Name").Value, array => Convert.FromBase64String(array.Value));
        Assert.That(arrays.Values.Select(bytes => BitConverter.ToInt64(bytes)), Is.EqualTo([72, 12, 4, 1, 12]));
        Assert.That(arrays.Values.Select(bytes => bytes.Length), Is.EqualTo([80, 20, 12, 9, 20]));
        Assert.That(BitConverter.ToSingle(arrays["u"], sizeof(long)), Is.EqualTo(7));
    }

    [Test]
    public void FailedWrite_LeavesTheEarlierFileWholeAndNothingElse()
    {
        using var workspace = new Workspace();
        string path = workspace.Write("result.json", "earlier");
        Assert.That(
            () => AtomicFile.Write(path, stream =>
            {
                stream.Write("half"u8);
                throw new IOException("No space left on device.");
            }),
            Throws.TypeOf<InputException>().With.Message.Contain("No space"));
        Assert.That(Directory.GetFiles(workspace.Folder).Select(File.ReadAllText), Is.EqualTo(new[] { "earlier" }));
    }

    [Test]
    public void MatrixMarket_CountsFromOne()
    {
        using var workspace = new Workspace();
        new SparseMatrix([0, 1, 3], [0, 0, 1], [2, -0.1, 1e-20]).WriteMatrixMarket(workspace["a.mtx"]);
        Assert.That(File.ReadAllLines(workspace["a.mtx"])[1..],
            Is.EqualTo(new[] { "2 2 3", "1 1 2", "2 1 -0.1", "2 2 1E-20" }));
    }
}
