using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>
/// A solid bounded by flat convex facets, convex or not: a shell of a part, or a polygon's prism.
/// </summary>
/// <param name="vertices">The corners, in model coordinates.</param>
/// <param name="corners">For each facet, the indices of its corners in turn.</param>
/// <param name="cornersPerFacet">Three or four.</param>
/// <param name="turnsClockwise">True when the corners turn clockwise, seen from outside.</param>
/// <param name="faceOf">The names of a facet.</param>
/// <param name="winding">
/// How many times the surface winds around a point: 0 or 1, unless it folds or overlaps itself.
/// </param>
internal sealed class Polyhedron(
    Vec3[] vertices, int[] corners, int cornersPerFacet, bool turnsClockwise, Func<int, Face> faceOf,
    Func<Vec3, int> winding) : Atom
{
    public int FacetCount => corners.Length / cornersPerFacet;

    public int CornersPerFacet => cornersPerFacet;

    /// <summary>For a shell of a part, its numbered faces.</summary>
    public NumberedFaces? Numbered { get; set; }

    public Face FaceOf(int facet) => faceOf(facet);

    /// <summary>Only while a shape is being compiled. The polyhedron stays the one that regions share.</summary>
    public void Rename(Func<int, Face> others) => faceOf = others;

    public override bool Contains(Vec3 point) => winding(point) > 0;

    public int WindingNumber(Vec3 point) => winding(point);

    public Vec3 Corner(int facet, int corner) => vertices[corners[(facet * cornersPerFacet) + corner]];

    /// <summary>The outward unit normal; not finite for a facet without area.</summary>
    public Vec3 NormalOf(int facet)
    {
        Vec3 a = Corner(facet, 1) - Corner(facet, 0), b = Corner(facet, 2) - Corner(facet, 1), c = -(a + b);
        if (b.Dot(b) > a.Dot(a) && b.Dot(b) >= c.Dot(c))
            (a, b) = (b, c);
        else if (c.Dot(c) > a.Dot(a))
            (a, b) = (c, a);

        // Rounding tilts a needle's normal. Keeping it square to the longest edge keeps all corners in the plane.
        Vec3 normal = a.Cross(b);
        normal = (normal - (normal.Dot(a) / a.Dot(a) * a)).Normalized();
        return turnsClockwise ? -normal : normal;
    }

    public Box3 BoxOf(int facet)
    {
        Vec3 low = Corner(facet, 0), high = low;
        for (int corner = 1; corner < cornersPerFacet; corner++)
            (low, high) = (Vec3.Min(low, Corner(facet, corner)), Vec3.Max(high, Corner(facet, corner)));
        return new Box3(low, high);
    }

    /// <summary>False when the facet is surely clear of the box.</summary>
    public bool MayMeet(int facet, in Box3 box)
    {
        if (!box.Overlaps(BoxOf(facet)))
            return false;
        Vec3 first = Corner(facet, 0);
        if (box.Contains(first))
            return true;

        Vec3 normal = NormalOf(facet);
        return Math.Abs(normal.Dot(box.Center - first)) <= (0.5 * normal.Abs().Dot(box.Size)) + Tolerance;
    }
}
