using AgFem.Numerics;
using AgFem.Text;

namespace AgFem.Geometry;

/// <summary>The file that a model is the whole of, and the factor from its millimetres to the model's unit.</summary>
internal sealed record CadSource(string Path, PartFormat Format, double Scale);

/// <summary>
/// The closed surfaces of a part's file. The part is the union of the material shells, each less the cavities whose
/// parent it is.
/// </summary>
internal sealed class PartModel
{
    /// <summary>Few triangles are sampled several times each for overlaps, to make this many samples.</summary>
    private const int FewestSamples = 4000;

    private readonly bool fillsHoles;
    private readonly PartFile? severalSolids;
    private readonly Lazy<PartFaces> faces;

    public PartModel(PartFile file, bool fillHoles)
    {
        int triangles = file.Bodies.Sum(body => body.Facets.Count);
        if (triangles == 0)
            throw file.Error(file.EndsEarly ? "is truncated: it ends before its first triangle." : "has no triangles.");
        (fillsHoles, severalSolids) = (fillHoles, file.SolidNames.Count > 1 ? file : null);

        List<Shell> shells = [];
        foreach (Soup body in file.Bodies.Where(body => body.Facets.Count > 0))
        {
            int first = shells.Count;
            foreach (Shell shell in ShellsOf(body, first))
            {
                shell.Parent += shell.Parent < 0 ? 0 : first;
                shells.Add(United(shell, file, Math.Max(1, FewestSamples / triangles)));
            }
        }

        (Shells, SolidNames, Repairs) = (shells, file.SolidNames, file.Repairs.Sentences);
        int[] wholes = file.Wholes;
        faces = new Lazy<PartFaces>(() => new PartFaces(Shells, SolidNames, wholes));
    }

    private PartModel(Shell[] shells, string name, int[] wholes)
    {
        (Shells, SolidNames, Repairs) = (shells, [name], []);
        faces = new Lazy<PartFaces>(() => new PartFaces(Shells, SolidNames, wholes));
    }

    /// <summary>A cavity comes after its parent.</summary>
    public IReadOnlyList<Shell> Shells { get; }

    /// <summary>The distinct names in the file. A binary STL, or a solid without a name, has the empty one.</summary>
    public IReadOnlyList<string> SolidNames { get; }

    /// <summary>One sentence for each kind of repair that was made.</summary>
    public IReadOnlyList<string> Repairs { get; private init; }

    /// <summary>They are found when first asked for.</summary>
    public PartFaces Faces => faces.Value;

    public CadSource? Source { get; init; }

    public static PartModel Read(string path, bool fillHoles = false, string? unit = null)
    {
        string kind = path?.EndsWith(".stl", StringComparison.OrdinalIgnoreCase) == true ? "STL file" : "mesh file";
        return Parse(InputFile.ReadAllBytes(path!, kind, growth: 2), path!, fillHoles, unit);
    }

    public static PartModel Parse(byte[] content, string fileName, bool fillHoles = false, string? unit = null) =>
        new(PartFormats.ReadMesh(content, fileName, unit), fillHoles);

    /// <summary>The model of the triangles that the file lists under one of <see cref="SolidNames"/>.</summary>
    public PartModel Solid(int solid)
    {
        if (severalSolids is not { } all)
            return this;

        // Whole bodies keep their shells, so that a region and the domain are cut as one surface.
        int[] own = [.. Enumerable.Range(0, Shells.Count).Where(shell => Shells[shell].SolidOf.Contains(solid))];
        int Place(int shell) => Math.Max(Array.BinarySearch(own, shell), -1);
        if (own.Length > 0 && own.All(shell => Shells[shell].SolidOf.All(other => other == solid))
            && Shells.Index().All(s => s.Item.Parent < 0 || Place(s.Index) < 0 == Place(s.Item.Parent) < 0))
        {
            Shell[] shells = [.. own.Select(shell => Shells[shell].InOwnModel(Place(Shells[shell].Parent)))];
            return new PartModel(shells, SolidNames[solid], all.Wholes) { Repairs = Repairs };
        }

        var file = new PartFile(all.Kind, $"{all.Name}', in its solid '{SolidNames[solid]}")
        {
            IsText = all.IsText,
            Wholes = all.Wholes,
        };
        file.SolidNamed(SolidNames[solid]);
        foreach (Soup body in all.Bodies.Where(body => body.Facets.Exists(facet => facet.Solid == solid)))
        {
            (Soup copy, Vec3[] vertices) = (file.NewBody(), body.ListVertices());
            foreach (Facet facet in body.Facets.Where(facet => facet.Solid == solid))
                copy.Add(vertices[facet.A], vertices[facet.B], vertices[facet.C], 0, facet.CadFace);
        }

        return new PartModel(file, fillsHoles);
    }

    private static Shell United(Shell shell, PartFile file, int samplesPerTriangle)
    {
        var union = new SelfUnion(shell);
        if ((union.FindOverlap(samplesPerTriangle) ?? shell.KnownOverlap) is not { } place)
            return shell;
        if (union.Trim() is not { Volume: > 0 } trimmed)
        {
            throw file.Error(
                $"has a surface that passes through itself near {place}, too intricately to be united. Repair the "
                + "part, and export it again.");
        }

        file.Repairs.Add(Repair.Overlap, 1, shell.Area - trimmed.Area, place);
        return trimmed;
    }

    private Shell[] ShellsOf(Soup soup, int shellsSoFar)
    {
        // Text often has six digits, or a few decimals; binary files have single precision.
        Vec3[] vertices = soup.ListVertices();
        Box3 bounds =
            Box3.Around([.. soup.Facets.Where(f => !f.RepeatsAVertex).Select(f => vertices[f.A]).DefaultIfEmpty()]);
        double size = bounds.Size.Length, reach = Math.Max(bounds.Min.MaxAbs, bounds.Max.MaxAbs);
        double rounding = Math.Min((soup.File.IsText ? 2e-5 : 1e-6) * reach, 1e-3 * size);
        double widestCrack = Math.Max(rounding, (soup.File.IsText ? 1e-4 : 1e-5) * size);

        DistinctFacets surface = new SurfaceCloser(soup, vertices, widestCrack).Close(fillsHoles);
        List<FoundShell> found = new ShellFinder(soup, vertices, surface, rounding).Find();
        return shellsSoFar + found.Count is > PartFile.MostShells and int count
            ? throw soup.Error($"has {count} separate surfaces, and the limit is {PartFile.MostShells}.")
            : new ShellNesting(soup, found, rounding).Arrange();
    }
}
