using System.Runtime.InteropServices;
using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>Simplices that fill a cell's physical part, and the facets of its boundary, for pictures.</summary>
/// <param name="Points">Unit coordinates in the cell.</param>
/// <param name="Simplices">d + 1 points each, positively oriented.</param>
/// <param name="Facets">
/// d points each, counter-clockwise seen from outside; in 2D, with the domain on their left.
/// </param>
/// <param name="FacetTags">What each facet belongs to.</param>
internal sealed record CellMesh(Vec3[] Points, int[] Simplices, int[] Facets, BoundaryTag[] FacetTags)
{
    /// <summary>Whole boxes that stand in for simplices, with 2^d points each, in the order of VTK.</summary>
    public int[] Boxes { get; init; } = [];
}

/// <summary>What a cell's mesh is to hold.</summary>
/// <param name="FacetsOnly">No simplices.</param>
/// <param name="WithInterfaces">Also the facets towards other materials.</param>
/// <param name="Pieces">Those of the cell, or null when it has one.</param>
/// <param name="Piece">The one to show.</param>
internal sealed record MeshChoice(bool FacetsOnly, bool WithInterfaces, CellPieces? Pieces, int Piece)
{
    public bool WithFacets { get; init; } = true;

    public bool WithBoxes { get; init; }
}

/// <summary>
/// Gathers a cell's mesh from corners in any order, sharing equal points and dropping what has collapsed.
/// </summary>
internal sealed class MeshBuilder(CellFrame frame, MeshChoice choice)
{
    private readonly PieceLocator? locator = choice.Pieces?.NewLocator();
    private readonly Dictionary<Vec3, int> points = [];
    private readonly List<int> simplices = [];
    private readonly List<int> boxes = [];
    private readonly List<int> facets = [];
    private readonly List<BoundaryTag> tags = [];

    public CellMesh Build()
    {
        var unit = new Vec3[points.Count];
        foreach ((Vec3 point, int index) in points)
            unit[index] = frame.ToUnit(point);
        return new CellMesh(unit, [.. simplices], [.. facets], [.. tags]) { Boxes = [.. boxes] };
    }

    public void AddBox(Box3 box)
    {
        ReadOnlySpan<int> around = [0, 1, 3, 2, 4, 5, 7, 6];
        foreach (int corner in Keeps(box.Center) ? around[..(1 << frame.Dimension)] : [])
            boxes.Add(IndexOf(box.Corner(corner)));
    }

    public void AddTetrahedron(Vec3 a, Vec3 b, Vec3 c, Vec3 d)
    {
        double turn = (b - a).Cross(c - a).Dot(d - a);
        if (turn != 0 && !choice.FacetsOnly && Keeps((a + b + c + d) / 4))
            simplices.AddRange([IndexOf(a), IndexOf(b), IndexOf(turn > 0 ? c : d), IndexOf(turn > 0 ? d : c)]);
    }

    public void AddTriangle(Vec3 a, Vec3 b, Vec3 c)
    {
        double turn = (b - a).Cross(c - a).Z;
        if (turn != 0 && !choice.FacetsOnly && Keeps((a + b + c) / 3))
            simplices.AddRange([IndexOf(a), IndexOf(turn > 0 ? b : c), IndexOf(turn > 0 ? c : b)]);
    }

    public void AddTriangularFacet(Vec3 a, Vec3 b, Vec3 c, Vec3 outward, BoundaryTag tag)
    {
        double turn = (b - a).Cross(c - a).Dot(outward);
        if (turn == 0 || !Keeps((a + b + c) / 3, tag))
            return;
        facets.AddRange([IndexOf(a), IndexOf(turn > 0 ? b : c), IndexOf(turn > 0 ? c : b)]);
        tags.Add(tag);
    }

    public void AddEdgeFacet(Vec3 a, Vec3 b, Vec3 outward, BoundaryTag tag)
    {
        if (!Keeps((a + b) / 2, tag))
            return;
        bool isForward = outward.Cross(b - a).Z > 0;
        facets.AddRange([IndexOf(isForward ? a : b), IndexOf(isForward ? b : a)]);
        tags.Add(tag);
    }

    private bool Keeps(Vec3 middle) => locator is null || locator.PieceAt(middle) == choice.Piece;

    private bool Keeps(Vec3 middle, BoundaryTag tag) =>
        choice.WithFacets && (choice.WithInterfaces || !tag.IsInterface) && Keeps(middle);

    private int IndexOf(Vec3 point)
    {
        ref int index = ref CollectionsMarshal.GetValueRefOrAddDefault(points, point, out bool isKnown);
        return isKnown ? index : index = points.Count - 1;
    }
}
