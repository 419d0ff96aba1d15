namespace AgFem.Numerics;

/// <summary>From a point to segments and triangles, which may have collapsed.</summary>
internal static class Distances
{
    public static double ToSegment(Vec3 point, Vec3 a, Vec3 b) =>
        (point - a - ((a == b ? 0 : Math.Clamp((point - a).Dot(b - a) / (b - a).Dot(b - a), 0, 1)) * (b - a))).Length;

    public static double ToTriangle(Vec3 point, Vec3 a, Vec3 b, Vec3 c)
    {
        Vec3 normal = (b - a).Cross(c - a);
        bool Within(Vec3 from, Vec3 to) => (to - from).Cross(point - from).Dot(normal) > 0;
        return Within(a, b) && Within(b, c) && Within(c, a)
            ? Math.Abs((point - a).Dot(normal)) / normal.Length
            : Math.Min(ToSegment(point, a, b), Math.Min(ToSegment(point, b, c), ToSegment(point, c, a)));
    }
}
