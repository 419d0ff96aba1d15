using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>Operations on a flat convex polygon in space, given by its corners in turn.</summary>
[SkipLocalsInit]
internal static class ConvexPolygon
{
    private const int MostOnStack = 32;

    /// <summary>
    /// The part behind a plane, or null when there is none. Corners within the tolerance count as on the plane, and a
    /// polygon that lies in it is kept whole.
    /// </summary>
    public static Vec3[]? Behind(Vec3[] corners, Plane plane, double tolerance) => Clip(corners, plane, tolerance, 1);

    public static Vec3[]? InFront(Vec3[] corners, Plane plane, double tolerance) => Clip(corners, plane, tolerance, -1);

    /// <summary>The parts behind and in front of a plane. Both are null for a polygon that lies in it.</summary>
    /// <param name="corners">The polygon.</param>
    /// <param name="plane">Corners within its tolerance count as on it.</param>
    /// <param name="crossings">Gets what <see cref="AddCrossings"/> would add.</param>
    public static (Vec3[]? Behind, Vec3[]? InFront) Split(Vec3[] corners, Plane plane, List<Vec3>? crossings = null)
    {
        double tolerance = plane.Tolerance;
        (double low, double high) = plane.Range(corners);
        if (high <= tolerance || low >= -tolerance)
        {
            if (crossings is not null && low <= tolerance && high >= -tolerance)
                AddCrossings(corners, plane, tolerance, crossings);
            return (low < -tolerance ? corners : null, high > tolerance ? corners : null);
        }

        Span<Vec3> room =
            corners.Length <= MostOnStack ? stackalloc Vec3[4 * MostOnStack] : new Vec3[4 * corners.Length];
        Span<Vec3> back = room, front = room[(room.Length / 2)..];
        int behind = 0, inFront = 0;
        double before = Height(corners[^1], plane, tolerance);
        for (int from = corners.Length - 1, to = 0; to < corners.Length; from = to++)
        {
            double after = Height(corners[to], plane, tolerance);
            if (before * after < 0)
            {
                Vec3 crossing = Crossing(corners[from], before, corners[to], after, plane);
                back[behind++] = front[inFront++] = crossing;
                crossings?.Add(crossing);
            }

            if (after <= 0)
                back[behind++] = corners[to];
            if (after >= 0)
                front[inFront++] = corners[to];
            if (after == 0)
                crossings?.Add(corners[to]);
            before = after;
        }

        return ([.. back[..behind]], [.. front[..inFront]]);
    }

    /// <summary>The part behind all the planes of some faces, or null. Nothing is rounded.</summary>
    public static Vec3[]? BehindAll(Vec3[] corners, PolytopeFace[] faces)
    {
        scoped Span<Vec3> kept = corners;
        Span<Vec3> spare = stackalloc Vec3[MostOnStack], other = stackalloc Vec3[MostOnStack];
        bool isWhole = true;
        foreach (PolytopeFace face in faces)
        {
            (double low, double high) = face.Plane.Range(kept);
            if (high <= 0)
                continue;
            if (low >= 0)
                return null;
            Span<Vec3> target = 2 * kept.Length <= spare.Length ? spare : new Vec3[2 * kept.Length];
            kept = target[..Keep(kept, face.Plane, 0, 1, target)];
            spare = other;
            other = target;
            isWhole = false;
        }

        return isWhole ? corners : [.. kept];
    }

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
        Span<(int Quadrant, double Slope)> angles = corners.Length <= MostOnStack
            ? stackalloc (int, double)[corners.Length]
            : new (int, double)[corners.Length];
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
            int first = 0;
            while (first < count && !points[first].Equals(point))
                first++;
            if (first == count)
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
            corners.Length <= MostOnStack ? stackalloc Vec3[2 * MostOnStack] : new Vec3[2 * corners.Length];
        return [.. kept[..Keep(corners, plane, tolerance, sign, kept)]];
    }

    /// <summary>Writes the corners of the part on one side of a plane that crosses it, and counts them.</summary>
    private static int Keep(ReadOnlySpan<Vec3> corners, Plane plane, double tolerance, int sign, Span<Vec3> kept)
    {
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

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Height(in Vec3 point, Plane plane, double tolerance) =>
        plane.Distance(point) is var height && Math.Abs(height) > tolerance ? height : 0;

    /// <summary>Gives the same bits from either end, so that faces sharing an edge share its crossing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vec3 Crossing(in Vec3 a, double heightA, in Vec3 b, double heightB, Plane plane)
    {
        bool isNearerB = Math.Abs(heightA) > Math.Abs(heightB) || (heightA == -heightB && heightA > 0);
        Vec3 point = isNearerB
            ? b + (heightB / (heightB - heightA) * (a - b))
            : a + (heightA / (heightA - heightB) * (b - a));
        Vec3 normal = plane.Normal;
        return new Vec3(
            normal.Y == 0 && normal.Z == 0 ? plane.Offset * normal.X : point.X,
            normal.X == 0 && normal.Z == 0 ? plane.Offset * normal.Y : point.Y,
            normal.X == 0 && normal.Y == 0 ? plane.Offset * normal.Z : point.Z);
    }
}
