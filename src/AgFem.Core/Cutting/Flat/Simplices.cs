using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Cutting;

/// <summary>Gauss rules on simplices and convex polygons, exact to a total degree.</summary>
internal static class Simplices
{
    /// <summary>A collapsed rule on the tetrahedron abcd or, in 2D, the triangle abc.</summary>
    public static void AddSegments(PointCounts counts, Vec3 a, Vec3 b, Vec3 c, Vec3 d, List<Segment> segments)
    {
        if (counts.Dimension == 2)
        {
            AddTriangle(a, b, c, 1, counts.FlatDegree, segments);
            return;
        }

        Vec3 normal = (b - a).Cross(c - a);
        double height = Math.Abs(normal.Dot(d - a)) / normal.Length;
        var gauss = Gauss.ExactTo(counts.FlatDegree + 2);
        for (int q = 0; q < gauss.Count && height > 0; q++)
        {
            double t = gauss.Nodes[q];
            AddTriangle(
                d + (t * (a - d)), d + (t * (b - d)), d + (t * (c - d)), height * gauss.Weights[q], counts.FlatDegree,
                segments);
        }
    }

    /// <summary>The number of points that <see cref="AddPoints"/> gives.</summary>
    public static int PointCount(PointCounts counts, Vec3[] polygon) =>
        Gauss.ExactTo(counts.FlatDegree + 1).Count is var line && counts.Dimension == 2
            ? line
            : line * line * ((polygon.Length - 1) / 2);

    /// <summary>A rule on a convex polygon or, in 2D, on the edge that it stands on.</summary>
    public static void AddPoints(PointCounts counts, Vec3[] polygon, List<(Vec3 Point, double Weight)> points)
    {
        var gauss = Gauss.ExactTo(counts.FlatDegree + 1);
        if (counts.Dimension == 2)
        {
            (Vec3 from, Vec3 to) = Foot(polygon);
            for (int q = 0; q < gauss.Count; q++)
                points.Add((from + (gauss.Nodes[q] * (to - from)), gauss.Weights[q] * (to - from).Length));
            return;
        }

        // A fan of quadrilaterals needs half the points of a fan of triangles. The last may be collapsed.
        for (int i = 2; i < polygon.Length; i += 2)
        {
            Vec3 a = polygon[0], b = polygon[i - 1], c = polygon[i], d = i + 1 < polygon.Length ? polygon[i + 1] : a;
            double atA = (b - a).Cross(d - a).Length,
                atB = (c - b).Cross(a - b).Length,
                atD = (a - d).Cross(c - d).Length;
            for (int j = 0; j < gauss.Count; j++)
            {
                double s = gauss.Nodes[j];
                Vec3 from = a + (s * (b - a)), along = d + (s * (c - d)) - from;
                for (int k = 0; k < gauss.Count; k++)
                {
                    double t = gauss.Nodes[k], jacobian = atA + (s * (atB - atA)) + (t * (atD - atA));
                    points.Add((from + (t * along), gauss.Weights[j] * gauss.Weights[k] * Math.Abs(jacobian)));
                }
            }
        }
    }

    /// <summary>The edge of a 2D model that an upright rectangle stands on.</summary>
    public static (Vec3 From, Vec3 To) Foot(Vec3[] rectangle)
    {
        Vec3 from = rectangle[0].With(2, 0);
        from = rectangle.MaxBy(corner => (corner.With(2, 0) - from).Length).With(2, 0);
        return (from, rectangle.MaxBy(corner => (corner.With(2, 0) - from).Length).With(2, 0));
    }

    private static void AddTriangle(Vec3 a, Vec3 b, Vec3 c, double weight, int degree, List<Segment> segments)
    {
        double height = (b - a).Cross(c - a).Length / (c - b).Length;
        var gauss = Gauss.ExactTo(degree + 1);
        for (int q = 0; q < gauss.Count && height > 0; q++)
        {
            double t = gauss.Nodes[q];
            segments.Add(
                new Segment(a + (t * (b - a)), a + (t * (c - a)), weight * height * gauss.Weights[q], (degree / 2) + 1)
            );
        }
    }
}
