using AgFem.Numerics;

namespace AgFem.Core.Tests.Geometry;

/// <summary>Closed surfaces for tests, as triangles wound counter-clockwise seen from outside.</summary>
internal static class TestSolids
{
    public static Vec3[][] Box(Vec3 min, Vec3 max) =>
        Prism([min, min with { X = max.X }, max with { Z = min.Z }, min with { Y = max.Y }], max.Z);

    public static Vec3[][] Cube(double x, double y, double z, double side = 1) =>
        Box(new Vec3(x, y, z), new Vec3(x + side, y + side, z + side));

    /// <summary>Along z, with its caps cut into long slivers as CAD programs do.</summary>
    public static Vec3[][] Cylinder(double radius, double height, int segments) =>
        Prism([.. Enumerable.Range(0, segments).Select(i => radius * Direction(i, segments))], height);

    /// <summary>Has 4 rings (rings - 1) triangles.</summary>
    public static Vec3[][] Sphere(Vec3 center, double radius, int rings)
    {
        Vec3 At(int ring, int sector)
        {
            (double sin, double cos) = double.SinCosPi((double)ring / rings);
            return center + (radius * (sin * Direction(sector, 2 * rings)).With(2, cos));
        }

        return [.. from i in Enumerable.Range(0, rings)
                   from j in Enumerable.Range(0, 2 * rings)
                   from triangle in Quad(At(i, j), At(i + 1, j), At(i + 1, j + 1), At(i, j + 1))
                   where triangle.Distinct().Count() == 3
                   select triangle];
    }

    /// <summary>
    /// The boxes (0, 0, 0) to (4, 1, 2) and (0, 0, 0) to (1, 4, 2), with a fillet of radius 1 about (2, 2) in their
    /// corner. Its volume tends to 2 (8 - pi / 4).
    /// </summary>
    public static Vec3[][] Bracket(int segments)
    {
        IEnumerable<Vec3> fillet =
            Enumerable.Range(0, segments + 1).Select(i => new Vec3(2, 2, 0) - Direction(segments - i, 4 * segments));
        return Prism([default, new(4, 0, 0), new(4, 1, 0), .. fillet, new(1, 4, 0), new(0, 4, 0)], 2);
    }

    public static Vec3[][] Flipped(this Vec3[][] triangles) => [.. triangles.Select(t => new[] { t[0], t[2], t[1] })];

    public static Vec3[][] Mapped(this Vec3[][] triangles, Func<Vec3, Vec3> map) =>
        [.. triangles.Select(t => t.Select(map).ToArray())];

    /// <summary>A fixed rotation that leaves no face aligned with an axis.</summary>
    public static Vec3 Tilt(Vec3 p) =>
        new Vec3(
            (2 * p.X) + (3 * p.Y) + (6 * p.Z),
            (3 * p.X) - (6 * p.Y) + (2 * p.Z),
            (6 * p.X) + (2 * p.Y) - (3 * p.Z)) / 7;

    /// <summary>Extrudes a counter-clockwise outline, all of which its first point can see.</summary>
    private static Vec3[][] Prism(Vec3[] outline, double top)
    {
        Vec3 Up(Vec3 point) => point with { Z = top };
        List<Vec3[]> triangles = [];
        for (int i = 0; i < outline.Length; i++)
        {
            Vec3 a = outline[i], b = outline[(i + 1) % outline.Length];
            triangles.AddRange(Quad(a, b, Up(b), Up(a)));
            if (i > 0 && i < outline.Length - 1)
                triangles.AddRange([[outline[0], b, a], [Up(outline[0]), Up(a), Up(b)]]);
        }

        return [.. triangles];
    }

    private static Vec3[][] Quad(Vec3 a, Vec3 b, Vec3 c, Vec3 d) => [[a, b, c], [a, c, d]];

    private static Vec3 Direction(int step, int steps) =>
        new(double.CosPi(2.0 * (step % steps) / steps), double.SinPi(2.0 * (step % steps) / steps), 0);
}
