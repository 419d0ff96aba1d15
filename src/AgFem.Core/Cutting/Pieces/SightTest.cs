using System.Runtime.InteropServices;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>
/// The second cheap proof that a flat cut is one piece. A ray into the material from one polygon of its surface first
/// leaves through a polygon of the same piece, so rays unite polygons until all are one set.
/// </summary>
internal static class SightTest
{
    /// <summary>The rays from each polygon before the proof is given up.</summary>
    private const int MostRounds = 4;

    public static bool Passes(CellFrame frame, List<FlatPiece> surface)
    {
        ReadOnlySpan<FlatPiece> flats = CollectionsMarshal.AsSpan(surface);
        var points = new Vec3[flats.Length];
        var planes = new (Vec3 Normal, double Offset)[flats.Length];
        for (int i = 0; i < flats.Length; i++)
        {
            points[i] = frame.Lifted(ConvexPolygon.GenericPoint(flats[i].Corners));
            planes[i] = (flats[i].Normal, flats[i].Normal.Dot(points[i]));
        }

        // Each piece has some boundary, so the open faces only serve as mirrors.
        var sets = new DisjointSets(flats.Length);
        int first = surface.FindIndex(flat => flat.Tag is not null);
        for (int round = 0; round < MostRounds; round++)
        {
            for (int from = 0; from < flats.Length; from++)
            {
                if (sets.Find(from) == sets.Find(first) && round > 0)
                    continue;
                Vec3 direction = Aim(points, planes[from].Normal, from, round);
                if (Exit(frame, flats, planes, points[from], direction) is var to and >= 0)
                    sets.Unite(from, to);
            }

            if (Enumerable.Range(0, flats.Length).All(i => surface[i].Tag is null || sets.Find(i) == sets.Find(first)))
                return true;
        }

        return false;
    }

    /// <summary>Towards another polygon that lies behind this one, or else straight in.</summary>
    private static Vec3 Aim(Vec3[] points, Vec3 normal, int from, int round)
    {
        const double Golden = 0.6180339887498949, LeastSlope = 0.01;
        int start = (int)((from + 1) * (round + 1) * Golden % 1 * points.Length);
        for (int step = 0; step < points.Length; step++)
        {
            Vec3 direction = points[(start + step) % points.Length] - points[from];
            if (direction.Dot(normal) < -LeastSlope * direction.Length)
                return direction.Normalized();
        }

        return -normal;
    }

    /// <summary>The first polygon through which a ray leaves, or -1.</summary>
    private static int Exit(
        CellFrame frame, ReadOnlySpan<FlatPiece> flats, (Vec3 Normal, double Offset)[] planes,
        Vec3 from, Vec3 direction)
    {
        (int first, double nearest) = (-1, frame.Size.Length);
        for (int i = 0; i < planes.Length; i++)
        {
            double slope = planes[i].Normal.Dot(direction), depth = planes[i].Offset - planes[i].Normal.Dot(from);
            if (slope > 0 && depth > -frame.Tolerance && depth < nearest * slope
                && ConvexPolygon.Covers(flats[i].Corners, from + (depth / slope * direction)))
            {
                (first, nearest) = (i, depth / slope);
            }
        }

        return first;
    }
}
