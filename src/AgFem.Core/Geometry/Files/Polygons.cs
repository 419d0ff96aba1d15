using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>Polygons in space, which need be neither convex nor quite flat.</summary>
internal static class Polygons
{
    /// <summary>Triangulating takes time with the square of this.</summary>
    public const int MostCorners = 20_000;

    /// <summary>The normal whose length is twice the area.</summary>
    public static Vec3 Normal(IReadOnlyList<Vec3> corners)
    {
        Vec3 sum = default;
        for (int i = 2; i < corners.Count; i++)
            sum += (corners[i - 1] - corners[0]).Cross(corners[i] - corners[0]);
        return sum;
    }

    public static bool IsConvex(IReadOnlyList<Vec3> corners)
    {
        Vec3 normal = Normal(corners);
        for (int i = 0, n = corners.Count; i < n; i++)
        {
            if (!(Turn(corners[i], corners[(i + 1) % n], corners[(i + 2) % n], normal) > 0))
                return false;
        }

        return true;
    }

    /// <summary>Positive when three points turn counter-clockwise about the normal.</summary>
    public static double Turn(Vec3 a, Vec3 b, Vec3 c, Vec3 normal) => (b - a).Cross(c - b).Dot(normal);

    /// <summary>Whether a point lies in a triangle or on its sides, seen along the triangle's normal.</summary>
    public static bool Covers(Vec3 a, Vec3 b, Vec3 c, Vec3 normal, Vec3 point) =>
        Turn(a, b, point, normal) >= 0 && Turn(b, c, point, normal) >= 0 && Turn(c, a, point, normal) >= 0;

    /// <summary>
    /// Cuts off ears, always along the shortest diagonal, which keeps the triangles close to a rim that is not flat.
    /// </summary>
    public static List<(int A, int B, int C)> Triangulate(IReadOnlyList<Vec3> corners)
    {
        int n = corners.Count;
        Vec3 normal = Normal(corners);
        int[] before = [.. Enumerable.Range(0, n).Select(i => (i + n - 1) % n)];
        int[] after = [.. Enumerable.Range(0, n).Select(i => (i + 1) % n)], versions = new int[n];
        bool IsTip(int i) => Turn(corners[before[i]], corners[i], corners[after[i]], normal) > 0;

        // A rim that overlaps itself when seen along its normal may have no ear. Then any corner is cut off.
        HashSet<int> notTips = [.. Enumerable.Range(0, n).Where(i => !IsTip(i))];
        PriorityQueue<(int Corner, int Version), (bool IsNoEar, double Diagonal)> queue = new();
        void Rate(int i)
        {
            (Vec3 a, Vec3 b, Vec3 c) = (corners[before[i]], corners[i], corners[after[i]]);
            bool Blocks(int other) =>
                corners[other] is var p && p != a && p != b && p != c && Covers(a, b, c, normal, p);
            if (IsTip(i))
                notTips.Remove(i);
            queue.Enqueue((i, ++versions[i]), (!IsTip(i) || notTips.Any(Blocks), (c - a).Length));
        }

        for (int i = 0; i < n; i++)
            Rate(i);
        List<(int, int, int)> triangles = [];
        while (triangles.Count < n - 2)
        {
            (int i, int version) = queue.Dequeue();
            if (version != versions[i])
                continue;
            triangles.Add((before[i], i, after[i]));
            (after[before[i]], before[after[i]]) = (after[i], before[i]);
            notTips.Remove(i);
            Rate(before[i]);
            Rate(after[i]);
        }

        return triangles;
    }

    /// <summary>The part of a convex polygon that is not in front of a plane. It may be empty.</summary>
    public static Vec3[] Behind(Vec3[] corners, Plane plane)
    {
        List<Vec3> kept = [];
        for (int i = 0; i < corners.Length; i++)
        {
            (Vec3 from, Vec3 to) = (corners[i], corners[(i + 1) % corners.Length]);
            (double a, double b) = (plane.Distance(from), plane.Distance(to));
            if (a <= plane.Tolerance)
                kept.Add(from);
            if (Math.Min(a, b) < -plane.Tolerance && Math.Max(a, b) > plane.Tolerance)
                kept.Add(from + (a / (a - b) * (to - from)));
        }

        return [.. kept];
    }
}
