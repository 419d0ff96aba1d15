using System.Globalization;
using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>A simple polygon. It is cut as a prism, with one facet for each edge.</summary>
internal sealed class PolygonShape : Shape
{
    public PolygonShape(Vec3[] points)
        : base(2)
    {
        Points = points[0] == points[^1] ? points[..^1] : points;
        RequireSimple();
        TwiceArea = Enumerable.Range(0, Points.Length).Sum(edge => Turn(Points[0], Points[edge], End(edge)));
        if (TwiceArea == 0)
            throw new InputException("The polygon has no area. Give points that are not on one line.", "points");
    }

    public Vec3[] Points { get; }

    /// <summary>Positive when the points turn counter-clockwise.</summary>
    public double TwiceArea { get; }

    internal override IEnumerable<string> FaceNames =>
        Enumerable.Range(0, Points.Length).Select(edge => edge.ToString(CultureInfo.InvariantCulture));

    internal override Csg Compile(Placement placement)
    {
        int count = Points.Length;
        (double bottom, double top) = TwiceArea > 0 ? placement.Height : (placement.Height.To, placement.Height.From);
        Vec3[] vertices =
        [
            .. Points.Select(point => point.With(2, bottom)),
            .. Points.Select(point => point.With(2, top)),
        ];
        int[] corners =
        [
            .. Enumerable
                .Range(0, count)
                .SelectMany(i => new[] { i, (i + 1) % count, count + ((i + 1) % count), count + i }),
        ];
        Face[] faces = [.. FaceNames.Select(placement.FaceCalled)];
        return placement.Polyhedron(vertices, corners, 4, edge => faces[edge], point => Encloses(point) ? 1 : 0);
    }

    internal override Box3 BoundsUnder(Affine map) => Box3.Around(Array.ConvertAll(Points, map.Apply));

    private static double Turn(Vec3 a, Vec3 b, Vec3 c) => (b - a).Cross(c - a).Z;

    private Vec3 End(int edge) => Points[(edge + 1) % Points.Length];

    private bool Encloses(Vec3 point)
    {
        bool inside = false;
        Vec3 from = Points[^1];
        foreach (Vec3 to in Points)
        {
            if ((from.Y > point.Y) != (to.Y > point.Y) && (Turn(from, to, point) > 0) == (to.Y > from.Y))
                inside = !inside;
            from = to;
        }

        return inside;
    }

    private void RequireSimple()
    {
        int[] edges = [.. Enumerable.Range(0, Points.Length)
            .Where(edge => Points[edge] != End(edge))
            .OrderBy(edge => Math.Min(Points[edge].X, End(edge).X))];
        for (int i = 0; i < edges.Length; i++)
        {
            Vec3 a = Points[edges[i]], b = End(edges[i]);
            for (
                int j = i + 1;
                j < edges.Length && Math.Min(Points[edges[j]].X, End(edges[j]).X) <= Math.Max(a.X, b.X);
                j++)
            {
                Vec3 c = Points[edges[j]], d = End(edges[j]);
                bool overlap = Turn(a, b, c) == 0 && Turn(a, b, d) == 0
                    && Math.Max((c - a).Dot(b - a), (d - a).Dot(b - a)) > 0
                    && Math.Max((c - b).Dot(a - b), (d - b).Dot(a - b)) > 0;
                if (overlap || (Turn(a, b, c) * Turn(a, b, d) < 0 && Turn(c, d, a) * Turn(c, d, b) < 0))
                {
                    throw new InputException(
                        $"Edges {Math.Min(edges[i], edges[j])} and {Math.Max(edges[i], edges[j])} cross or overlap. "
                        + "List the points in their order around the outline.",
                        "points");
                }
            }
        }
    }
}
