using System.Runtime.InteropServices;
using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>Triangles as they are read, with equal vertices merged.</summary>
internal sealed class Soup(PartFile file)
{
    // Products of three coordinates must not overflow.
    private const double LargestCoordinate = 1e30;

    private readonly Dictionary<Vec3, int> vertexToIndex = [];

    public PartFile File { get; } = file;

    public List<Facet> Facets { get; } = [];

    public static bool IsUsable(Vec3 vertex) => vertex.MaxAbs <= LargestCoordinate;

    public Vec3[] ListVertices() => [.. vertexToIndex.Keys];

    public void Add(Vec3 a, Vec3 b, Vec3 c, int solid, int face = -1)
    {
        File.CountTriangle();
        Facets.Add(new Facet(IndexOf(a), IndexOf(b), IndexOf(c), solid, face));
    }

    /// <summary>Adds a polygon, convex or not.</summary>
    public void Add(List<Vec3> corners, int solid)
    {
        if (corners.Count > Polygons.MostCorners)
            throw Error($"has a polygon of over {Polygons.MostCorners} corners, the limit. Export it as triangles.");
        bool isConvex = corners.Count <= 3 || Polygons.IsConvex(corners);
        for (int i = 2; isConvex && i < corners.Count; i++)
            Add(corners[0], corners[i - 1], corners[i], solid);
        foreach ((int a, int b, int c) in isConvex ? [] : Polygons.Triangulate(corners))
            Add(corners[a], corners[b], corners[c], solid);
    }

    public InputException Error(string predicate) => File.Error(predicate);

    private int IndexOf(Vec3 vertex)
    {
        ref int index = ref CollectionsMarshal.GetValueRefOrAddDefault(vertexToIndex, vertex, out bool known);
        return known ? index : index = vertexToIndex.Count - 1;
    }
}
