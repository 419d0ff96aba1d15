using System.Runtime.InteropServices;
using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>Operations on a flat convex polygon in space, given by its corners in turn.</summary>
internal static class ConvexPolygon
{
    private const int MostOnStack = 64;

    /// <summary>
    /// The part behind a plane, or null when there is none. Corners within the tolerance count as on the plane, and a
    /// polygon that lies in it is kept whole.
    /// </summary>
    public static Vec3[]? Behind(Vec3[] corners, Plane plane, double tolerance) => Clip(corners, plane, tolerance, 1);

    public static Vec3[]? InFront(Vec3[] corners, Plane plane, double tolerance) => Clip(corners, plane, tolerance, -1);

    /// <summary>Adds the points at which the outline meets a plane.</summary>
    public static void AddCrossings(Vec3[] corners, Plane plane, double tolerance, List<Vec3> points)
    {
        Vec3 from = corners[^1];
        double before = Height(from, plane, tolerance);
        foreach (Vec3 to in corners)
        {
            double after = Height(to, plane, tolerance);
            if (before * after < 0)
                points.Add(Crossing(from, before, to, after, plane));
            if (after == 0)
                points.Add(to);
            (from, before) = (to, after);
        }
    }

    /// <summary>The normal by the right-hand rule, as long as the area is large.</summary>
    public static Vec3 AreaVector(ReadOnlySpan<Vec3> corners)
    {
        Vec3 sum = default;
        for (int i = 2; i < corners.Length; i++)
            sum += (corners[i - 1] - corners[0]).Cross(corners[i] - corners[0]);
        return 0.5 * sum;
    }

    /// <summary>About the extent across its narrowest direction.</summary>
    public static double Width(Vec3[] corners) => AreaVector(corners).Length / Box3.Around(corners).Size.Length;

    public static Vec3 Middle(ReadOnlySpan<Vec3> corners)
    {
        Vec3 sum = default;
        foreach (Vec3 corner in corners)
            sum += corner;
        return sum / corners.Length;
    }

    /// <summary>A point well inside, but off the middle, which is where a symmetric neighbour would touch.</summary>
    public static Vec3 GenericPoint(Vec3[] corners) =>
        Middle(corners) is var middle
            ? middle + (0.1137 * (corners[0] - middle)) + (0.0719 * (corners[1] - middle))
            : default;

    /// <summary>Whether a point lies in the prism over the polygon.</summary>
    public static bool Covers(Vec3[] corners, Vec3 point)
    {
        Vec3 normal = AreaVector(corners), from = corners[^1];
        double size = Box3.Around(corners).Size.MaxAbs;
        if ((point - from).MaxAbs > 2 * size)
            return false;
        foreach (Vec3 to in corners)
        {
            // An edge of the length of a rounding error points anywhere, so it has no say.
            Vec3 edge = to - from;
            if (edge.MaxAbs > 1e-11 * size && edge.Cross(point - from).Dot(normal) < 0)
                return false;
            from = to;
        }

        return normal != default;
    }

    /// <summary>Puts the points of a convex outline in turn, or returns null when they are too few.</summary>
    public static Vec3[]? FromOutline(List<Vec3> points, Vec3 normal)
    {
        Vec3[] corners = Distinct(CollectionsMarshal.AsSpan(points));
        if (corners.Length < 3)
            return null;

        Vec3 middle = Middle(corners), longest = default;
        foreach (Vec3 corner in corners)
        {
            if ((corner - middle).MaxAbs > longest.MaxAbs)
                longest = corner - middle;
        }

        // A stand-in for the angle that is exact near the long direction, where the corners of a sliver crowd.
        Vec3 across = normal.Cross(longest);
        Span<(int Quadrant, double Slope)> angles = new (int, double)[corners.Length];
        for (int i = 0; i < corners.Length; i++)
        {
            double x = (corners[i] - middle).Dot(longest), y = (corners[i] - middle).Dot(across);
            angles[i] = x == 0 ? (y > 0 ? 1 : 3, 0) : (x > 0 ? 0 : 2, y / x);
        }

        angles.Sort(corners.AsSpan());
        return corners;
    }

    /// <summary>The points without repeats. The span is used as work space.</summary>
    public static Vec3[] Distinct(Span<Vec3> points)
    {
        int count = 0;
        foreach (Vec3 point in points)
        {
            if (!points[..count].Contains(point))
                points[count++] = point;
        }

        return points[..count].ToArray();
    }

    private static Vec3[]? Clip(Vec3[] corners, Plane plane, double tolerance, int sign)
    {
        (double low, double high) = plane.Range(corners);
        if (sign > 0 ? high <= tolerance : low >= -tolerance)
            return corners;
        if (sign > 0 ? low >= -tolerance : high <= tolerance)
            return null;

        Span<Vec3> kept =
            corners.Length <= MostOnStack ? stackalloc Vec3[2 * corners.Length] : new Vec3[2 * corners.Length];
        int count = 0;
        Vec3 from = corners[^1];
        double before = Height(from, plane, tolerance);
        foreach (Vec3 to in corners)
        {
            double after = Height(to, plane, tolerance);
            if (before * after < 0)
                kept[count++] = Crossing(from, before, to, after, plane);
            if (sign * after <= 0)
                kept[count++] = to;
            (from, before) = (to, after);
        }

        return kept[..count].ToArray();
    }

    private static double Height(Vec3 point, Plane plane, double tolerance) =>
        plane.Distance(point) is var height && Math.Abs(height) > tolerance ? height : 0;

    /// <summary>Gives the same bits from either end, so that faces sharing an edge share its crossing.</summary>
    private static Vec3 Crossing(Vec3 a, double heightA, Vec3 b, double heightB, Plane plane)
    {
        if (Math.Abs(heightA) > Math.Abs(heightB) || (heightA == -heightB && heightA > 0))
            (a, heightA, b, heightB) = (b, heightB, a, heightA);
        Vec3 point = a + (heightA / (heightA - heightB) * (b - a));
        int axis = plane.Normal.LargestAxis;
        return plane.Normal.With(axis, 0) == default ? point.With(axis, plane.Offset * plane.Normal[axis]) : point;
    }
}
