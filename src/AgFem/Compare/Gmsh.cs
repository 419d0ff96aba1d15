using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Compare;

/// <summary>Has the Gmsh program mesh a domain with second-order triangles or tetrahedra.</summary>
internal sealed class Gmsh
{
    private const double MostCells = 3e6;

    private readonly Shape domain;
    private readonly Box3 box;
    private readonly CancellationToken cancellation;
    private readonly int patienceSeconds;
    private readonly Dictionary<string, string> cadFiles = [];

    // OpenCASCADE's tolerances are absolute, so every model is meshed at the same size.
    private readonly double scale;
    private readonly Affine toScript;

    public Gmsh(Shape domain, CartesianGrid grid, double volume, double? meshSize, CancellationToken cancellation)
    {
        (this.domain, box, this.cancellation) = (domain, grid.Box, cancellation);
        scale = 10 / box.Size.MaxAbs;
        toScript = Affine.Scaling(scale * Vec3.One).After(Affine.Translation(-box.Center));

        // By default the elements are as large as the grid's cells, unless that would make the direct solve slow.
        int d = domain.Dimension;
        double unitCells = (d == 2 ? 2.3 : 4.6) * volume;
        MeshSize = meshSize
            ?? Math.Max(Math.Pow(grid.CellVolume, 1.0 / d), Math.Pow(unitCells / (d == 2 ? 1e5 : 2e4), 1.0 / d));
        double cells = unitCells / Math.Pow(MeshSize, d);
        patienceSeconds = (int)(120 + (cells / 500));
        if (cells > MostCells)
            throw new InputException(
                $"A mesh size of {MeshSize:G3} gives about {cells:G2} cells, and the limit is {MostCells:G1}. Raise "
                + "--mesh-size.");
    }

    public double MeshSize { get; }

    /// <summary>Parts of the domain whose boundaries the cells must follow.</summary>
    public Shape[] Parts { get; init; } = [];

    /// <summary>
    /// The ways to mesh the domain, the best first. Each may fail with an <see cref="InputException"/>.
    /// </summary>
    public IEnumerable<Func<FittedMesh>> Attempts()
    {
        foreach (bool isCareful in new[] { false, true })
        {
            yield return () =>
                Mesh([null], GeoWriter.Write(domain, Parts, box, toScript, cadFiles) + Options(isCareful));
        }

        if (cadFiles.Count > 0)
            yield return () => Mesh([null], GeoWriter.Write(domain, Parts, box, toScript) + Options(isCareful: true));

        // A part with too many faces for a CAD model is remeshed between its sharp edges, or else filled as it is.
        (Shape core, Affine map) = (domain, toScript);
        while (core is NamedShape or LabelledShape or TransformedShape)
            (core, map) = (core.Parts[0], core is TransformedShape moved ? map.After(moved.Transform) : map);
        if (Parts.Length > 0
            || core is not PartShape stl
            || GeoWriter.Clipping(domain, box, Box3.Everything) != Box3.Everything)
            yield break;
        foreach (string remesh in new[] { "ClassifySurfaces{Pi / 5, 1, 1, Pi / 3};\nCreateGeometry;", "" })
        {
            string script = $"Merge \"part.stl\";\n{remesh}\nSurface Loop(1) = Surface{{:}};\nVolume(1) = {{1}};\n";
            yield return () => Mesh(Bodies(stl.Model, map), script + Options(isCareful: true));
        }
    }

    /// <summary>Each body with its cavities, as STL text in which each named solid stays apart.</summary>
    private static IEnumerable<string> Bodies(PartModel part, Affine map)
    {
        string Line(Vec3 point) => $"vertex {GeoWriter.Numbers(map.Apply(point).ToArray(3)).Replace(",", "")}\n";
        foreach ((int index, Shell body) in part.Shells.Index().Where(shell => shell.Item.Parent < 0))
        {
            var text = new StringBuilder();
            var solids = part.Shells.Where(shell => shell == body || shell.Parent == index)
                .SelectMany(shell => shell.SolidOf.Select((solid, t) => (solid, corners: shell.Corners(t))))
                .GroupBy(triangle => triangle.solid, triangle => triangle.corners);
            foreach (IEnumerable<(Vec3, Vec3, Vec3)> solid in solids)
            {
                text.Append("solid part\n");
                foreach ((Vec3 a, Vec3 b, Vec3 c) in solid)
                    text.Append($"facet normal 0 0 0\nouter loop\n{Line(a)}{Line(b)}{Line(c)}endloop\nendfacet\n");
                text.Append("endsolid part\n");
            }

            yield return text.ToString();
        }
    }

    private FittedMesh Mesh(IEnumerable<string?> surfaces, string script)
    {
        var mesh = new FittedMesh(domain.Dimension, "Gmsh's mesh");
        DirectoryInfo folder = Directory.CreateTempSubdirectory("agfem-");
        try
        {
            foreach ((string name, string path) in cadFiles)
                File.CreateSymbolicLink(Path.Join(folder.FullName, name), path);
            foreach (string? surface in surfaces)
            {
                if (surface is not null)
                    File.WriteAllText(Path.Join(folder.FullName, "part.stl"), surface);
                File.WriteAllText(Path.Join(folder.FullName, "part.geo"), script);
                Run(folder.FullName);
                Read(File.ReadAllBytes(Path.Join(folder.FullName, "part.msh")), mesh);
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }

        for (int node = 0; node < mesh.Points.Count; node++)
            mesh.Points[node] = toScript.Undo(mesh.Points[node]);
        return mesh;
    }

    /// <summary>The careful way does not refine by curvature, which can defeat Gmsh at a tip or on facets.</summary>
    private string Options(bool isCareful)
    {
        // Small holes are refined along with the rest, so that the whole mesh converges as its size falls.
        double perTurn = Math.Clamp((domain.Dimension == 2 ? 1 : 0.6) * box.Size.MaxAbs / MeshSize, 10, 1000);
        return $"""
            Mesh.MeshSizeMax = {GeoWriter.Numbers(scale * MeshSize)};
            Mesh.MeshSizeMin = {GeoWriter.Numbers(scale * MeshSize / (domain.Dimension == 2 ? 100 : 10))};
            Mesh.MeshSizeFromCurvature = {(isCareful ? 0 : (int)perTurn)};
            Mesh.MeshSizeFromPoints = 0;
            Mesh.MeshSizeExtendFromBoundary = {(domain.Dimension == 2 ? 1 : 0)};
            Mesh.MinimumCirclePoints = 12;
            Mesh.AngleToleranceFacetOverlap = 0.001;
            Mesh.MaxRetries = 2;
            Mesh.ElementOrder = 2;

            """;
    }

    private void Run(string folder)
    {
        string[] arguments =
            ["part.geo", $"-{domain.Dimension}", "-format", "msh41", "-bin", "-o", "part.msh", "-v", "1", "-nt", "1"];
        var start = new ProcessStartInfo("gmsh", arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardError = true,
            RedirectStandardOutput = true,
        };

        // The user's own Gmsh preferences must not change the mesh.
        start.Environment["GMSH_HOME"] = folder;
        using Process gmsh = Start(start);
        Task<string> output = gmsh.StandardOutput.ReadToEndAsync(CancellationToken.None);
        Task<string> errors = gmsh.StandardError.ReadToEndAsync(CancellationToken.None);
        using (cancellation.Register(gmsh.Kill))
        {
            if (!gmsh.WaitForExit(TimeSpan.FromSeconds(patienceSeconds)))
            {
                gmsh.Kill();
                throw GeoWriter.CannotMesh($"Gmsh did not finish in {patienceSeconds} seconds");
            }
        }

        cancellation.ThrowIfCancellationRequested();
        string? error = (errors.Result + output.Result).Split('\n')
            .FirstOrDefault(line => line.Contains("Error", StringComparison.Ordinal));
        if (gmsh.ExitCode != 0 || error is not null)
            throw GeoWriter.CannotMesh(
                error is null
                    ? $"Gmsh stopped with code {gmsh.ExitCode}"
                    : $"Gmsh reports \"{error.Split(':', 2)[^1].Trim()}\"");
    }

    private static void Read(byte[] output, FittedMesh mesh)
    {
        try
        {
            MshReader.Read(output, mesh);
        }
        catch (InputException)
        {
            throw GeoWriter.CannotMesh("Gmsh made no cells");
        }
    }

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception)
        {
            throw GeoWriter.CannotMesh("Gmsh is not installed (on Debian: apt-get install gmsh)");
        }
    }
}
