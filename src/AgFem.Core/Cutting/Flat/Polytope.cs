using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>A face of a polytope.</summary>
/// <param name="Corners">Its corners in turn.</param>
/// <param name="Plane">Its plane, with the normal pointing out.</param>
/// <param name="CellFace">The number of the cell's face that it lies on, or -1.</param>
internal readonly record struct PolytopeFace(Vec3[] Corners, Plane Plane, int CellFace = -1);

/// <summary>A convex polyhedron or, when it has a single face, a convex polygon.</summary>
internal sealed class Polytope(PolytopeFace[] faces)
{
    private static readonly int[][] BoxFaces =
        [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];

    [ThreadStatic]
    private static Workspace? workspace;

    private Vec3[]? vertices;

    public PolytopeFace[] Faces { get; } = faces;

    public bool IsPolygon => Faces.Length == 1;

    public Vec3[] Vertices => vertices ??= DistinctCorners();

    public Vec3 Middle => ConvexPolygon.Middle(Vertices);

    /// <summary>The least extent behind any of its faces.</summary>
    public double Thickness => Faces.Min(face => -face.Plane.Range(Vertices).Low);

    /// <summary>
    /// The corners of each simplex of a box, as in <see cref="Box3.Corner"/>. Neighbouring boxes match.
    /// </summary>
    public static int[][] KuhnSimplices(int dimension) => dimension == 2
        ? [[0, 1, 3], [0, 3, 2]]
        : [[0, 1, 3, 7], [0, 3, 2, 7], [0, 2, 6, 7], [0, 6, 4, 7], [0, 4, 5, 7], [0, 5, 1, 7]];

    /// <summary>A box inside a cell. Its faces know which of the cell's they lie on.</summary>
    public static Polytope Of(Box3 box, Box3 cell, double tolerance)
    {
        var corners = new Vec3[8];
        for (int corner = 0; corner < 8; corner++)
            corners[corner] = box.Corner(corner);

        var faces = new PolytopeFace[6];
        for (int face = 0; face < 6; face++)
        {
            int axis = face / 2, sign = (2 * (face % 2)) - 1;
            double place = (sign < 0 ? box.Min : box.Max)[axis];
            int[] at = BoxFaces[face];
            faces[face] = new PolytopeFace(
                [corners[at[0]], corners[at[1]], corners[at[2]], corners[at[3]]],
                new Plane(sign * Vec3.Unit(axis), sign * place) { Tolerance = tolerance },
                place == (sign < 0 ? cell.Min : cell.Max)[axis] ? face : -1);
        }

        return new Polytope(faces) { vertices = corners };
    }

    /// <summary>
    /// The parts behind and in front of a plane. One is null when the plane only touches the polytope.
    /// </summary>
    public (Polytope? Behind, Polytope? InFront) Split(Plane plane)
    {
        Side side = plane.SideOf(Vertices);
        if (side != Side.Unknown)
            return side == Side.Inside ? (this, null) : (null, this);

        (List<PolytopeFace> behind, List<PolytopeFace> inFront, List<Vec3> outline) = workspace ??= new([], [], []);
        behind.Clear();
        inFront.Clear();
        outline.Clear();
        foreach (PolytopeFace face in Faces)
        {
            (Vec3[]? back, Vec3[]? front) = ConvexPolygon.Split(face.Corners, plane, outline);
            if (back is not null)
                behind.Add(face with { Corners = back });
            if (front is not null)
                inFront.Add(face with { Corners = front });
        }

        Vec3[]? lid = IsPolygon ? null : ConvexPolygon.FromOutline(outline, plane.Normal);
        if (lid is not null)
        {
            behind.Add(new PolytopeFace(lid, plane));
            inFront.Add(new PolytopeFace(lid, plane.Flipped()));
        }

        Polytope? Part(List<PolytopeFace> faces, int sign) => faces.Count < (IsPolygon ? 1 : 4)
            ? null
            : new([.. faces]) { vertices = lid is null ? null : VerticesBeside(lid, plane, sign) };
        return (Part(behind, -1), Part(inFront, 1));
    }

    /// <summary>The polygon in which a plane passes through the polytope.</summary>
    public Vec3[]? Section(Plane plane)
    {
        var outline = new List<Vec3>(2 * Faces.Length);
        foreach (PolytopeFace face in Faces)
            ConvexPolygon.AddCrossings(face.Corners, plane, plane.Tolerance, outline);
        return ConvexPolygon.FromOutline(outline, plane.Normal);
    }

    /// <summary>
    /// The part of a polygon within the closed polytope. Nothing is rounded, so neighbours share it out exactly.
    /// </summary>
    public Vec3[]? Clip(Vec3[] polygon) => ConvexPolygon.BehindAll(polygon, Faces);

    /// <summary>The extent along a unit direction.</summary>
    public (double Low, double High) Range(Vec3 direction) => new Plane(direction, 0).Range(Vertices);

    /// <summary>
    /// Calls back with the corners of simplices that fill the polytope: tetrahedra, or the triangles of the
    /// base of a 2D model's prism.
    /// </summary>
    public void Triangulate(int dimension, Action<Vec3, Vec3, Vec3, Vec3> simplex)
    {
        Vec3 apex = Faces[0].Corners[0];
        foreach ((Vec3[] corners, _, int cellFace) in Faces)
        {
            if (dimension == 2 ? cellFace != 4 : Has(corners, apex))
                continue;
            for (int i = 2; i < corners.Length; i++)
                simplex(corners[0], corners[i - 1], corners[i], apex);
        }
    }

    private static bool Has(Vec3[] corners, Vec3 point)
    {
        foreach (Vec3 corner in corners)
        {
            if (corner.Equals(point))
                return true;
        }

        return false;
    }

    /// <summary>Those of a lid, and those that lie clear of its plane on one side.</summary>
    private Vec3[] VerticesBeside(Vec3[] lid, Plane plane, int sign)
    {
        int count = lid.Length;
        foreach (Vec3 vertex in Vertices)
            count += sign * plane.Distance(vertex) > plane.Tolerance ? 1 : 0;
        var kept = new Vec3[count];
        lid.CopyTo(kept, 0);
        foreach (Vec3 vertex in Vertices)
        {
            if (sign * plane.Distance(vertex) > plane.Tolerance)
                kept[--count] = vertex;
        }

        return kept;
    }

    private Vec3[] DistinctCorners()
    {
        int count = 0;
        foreach (PolytopeFace face in Faces)
            count += face.Corners.Length;
        Span<Vec3> corners = count <= 256 ? stackalloc Vec3[count] : new Vec3[count];
        foreach (PolytopeFace face in Faces)
            face.Corners.CopyTo(corners[(count -= face.Corners.Length)..]);
        return ConvexPolygon.Distinct(corners);
    }

    private sealed record Workspace(List<PolytopeFace> Behind, List<PolytopeFace> InFront, List<Vec3> Outline);
}
