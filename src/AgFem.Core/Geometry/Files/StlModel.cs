using AgFem.Numerics;
using AgFem.Text;

namespace AgFem.Geometry;

/// <summary>
/// The closed surfaces of an STL file. The part is the union of the material shells, each less the cavities whose
/// parent it is.
/// </summary>
internal sealed class StlModel
{
    private const int MostShells = 100_000;

    private StlModel(Soup soup)
    {
        if (soup.Facets.Count == 0)
            throw soup.Error(soup.EndsEarly ? "is truncated: it ends before its first triangle." : "has no triangles.");

        // Text often has six digits, or a few decimals; binary files have single precision.
        Vec3[] vertices = soup.ListVertices();
        Box3 bounds =
            Box3.Around([.. soup.Facets.Where(f => !f.RepeatsAVertex).Select(f => vertices[f.A]).DefaultIfEmpty()]);
        double size = bounds.Size.Length, reach = Math.Max(bounds.Min.MaxAbs, bounds.Max.MaxAbs);
        double rounding = Math.Min((soup.IsText ? 2e-5 : 1e-6) * reach, 1e-3 * size);
        double widestCrack = Math.Max(rounding, (soup.IsText ? 1e-4 : 1e-5) * size);

        DistinctFacets surface = new SurfaceCloser(soup, vertices, widestCrack).Close();
        List<FoundShell> found = new ShellFinder(soup, vertices, surface, rounding).Find();
        if (found.Count > MostShells)
            throw soup.Error($"has {found.Count} separate surfaces, and the limit is {MostShells}.");
        Shells = new ShellNesting(soup, found, rounding).Arrange();
        foreach (Shell shell in Shells)
            CheckForSelfOverlap(shell, soup);
        (SolidNames, Repairs) = (soup.SolidNames, soup.Repairs);
    }

    /// <summary>Largest first, so a cavity comes after its parent.</summary>
    public IReadOnlyList<Shell> Shells { get; }

    /// <summary>The distinct names in the file. A binary file, or a solid without a name, has the empty one.</summary>
    public IReadOnlyList<string> SolidNames { get; }

    /// <summary>One sentence for each kind of repair that was made.</summary>
    public IReadOnlyList<string> Repairs { get; }

    public static StlModel Read(string path) => Parse(InputFile.ReadAllBytes(path, "STL file", growth: 2), path);

    public static StlModel Parse(ReadOnlySpan<byte> content, string fileName) => new(StlReader.Read(content, fileName));

    /// <summary>
    /// Just outside a sound shell the winding number is zero. Scans and CAD exports often have a few folded triangles,
    /// which do no harm; a shell that runs far through itself has no agreed inside.
    /// </summary>
    private static void CheckForSelfOverlap(Shell shell, Soup soup)
    {
        int stride = 1 + (shell.SolidOf.Length / 100_000);
        double buried = 0, step = 1e-11 * Math.Max(shell.Bounds.Min.MaxAbs, shell.Bounds.Max.MaxAbs);
        Vec3 place = default;
        for (int t = 0; t < shell.SolidOf.Length; t += stride)
        {
            (Vec3 a, Vec3 b, Vec3 c) = shell.Corners(t);
            Vec3 normal = (b - a).Cross(c - a), offset = step * normal.Normalized();

            // A low-discrepancy sequence spreads the samples over the triangles, whose middles alone could miss a tip.
            double r = Math.Sqrt((0.5 + (0.7548776662 * t)) % 1), s = (0.5 + (0.5698402910 * t)) % 1;
            Vec3 center = (0.9 * (a + (r * (b - a + (s * (c - b)))))) + ((a + b + c) / 30);

            // The second test passes a slit, whose two sides lie on each other.
            if (shell.WindingNumber(center + offset) is int ahead and not 0
                && ahead != shell.WindingNumber(center - offset))
                (buried, place) = (buried + (stride * normal.Length / 2 / shell.Area), center);
        }

        string extent = $"passes through itself near {place}, over about {100 * buried:G2}% of its area";
        if (buried > 0.01)
            throw soup.Error($"has a surface that {extent}. Repair or unite the part, and export it again.");
        if (buried > 1e-5)
            soup.Repairs.Add($"A surface {extent}. This was not repaired, so results there are less accurate.");
    }
}
