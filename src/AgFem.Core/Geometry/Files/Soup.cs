using System.Runtime.InteropServices;
using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>
/// The triangles of a file as they are read, with equal vertices merged, and what is noted about them.
/// </summary>
internal sealed class Soup(string fileName)
{
    public const int MostTriangles = 10_000_000;

    // Products of three coordinates must not overflow.
    private const double LargestCoordinate = 1e30;

    private readonly Dictionary<Vec3, int> vertexToIndex = [];
    private readonly Dictionary<string, int> nameToSolid = [];

    public List<Facet> Facets { get; } = [];

    public List<string> SolidNames { get; } = [];

    public List<string> Repairs { get; } = [];

    public bool IsText { get; set; }

    /// <summary>Whether the text stops without its closing keyword.</summary>
    public bool EndsEarly { get; set; }

    public static bool IsUsable(Vec3 vertex) => vertex.MaxAbs <= LargestCoordinate;

    public static string Count(int count, string one, string? many = null) =>
        count == 1 ? $"1 {one}" : $"{count} {many ?? one + "s"}";

    public Vec3[] ListVertices() => [.. vertexToIndex.Keys];

    /// <summary>The index of the solid with this name. Blocks that repeat a name are one solid.</summary>
    public int SolidNamed(string name)
    {
        if (nameToSolid.TryAdd(name, SolidNames.Count))
            SolidNames.Add(name);
        return nameToSolid[name];
    }

    public void Add(Vec3 a, Vec3 b, Vec3 c, int solid)
    {
        if (Facets.Count == MostTriangles)
            throw Error($"has more than {MostTriangles} triangles, which is the limit. Export it more coarsely.");
        Facets.Add(new Facet(IndexOf(a), IndexOf(b), IndexOf(c), solid));
    }

    /// <summary>An error whose sentence starts with the file's name.</summary>
    public InputException Error(string predicate) => new($"The STL file '{fileName}' {predicate}");

    private int IndexOf(Vec3 vertex)
    {
        ref int index = ref CollectionsMarshal.GetValueRefOrAddDefault(vertexToIndex, vertex, out bool known);
        return known ? index : index = vertexToIndex.Count - 1;
    }
}
