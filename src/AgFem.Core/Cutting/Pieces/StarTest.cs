using System.Runtime.InteropServices;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Cutting;

/// <summary>
/// The cheap proof that a cell's material is one piece: a point of the cell from which all the boundary faces away. A
/// second piece would turn as much solid angle towards that point as away from it, so its Gauss points would show it.
/// </summary>
internal static class StarTest
{
    /// <summary>How often the point is moved before the proof is given up.</summary>
    private const int MostMoves = 6;

    /// <summary>A move goes this many times as far as it takes to reach the plane that faces the point.</summary>
    private const double Overshoot = 2.5;

    public static bool Passes(CellFrame frame, CellGeometry geometry)
    {
        Vec3 center = Centroid(geometry), margin = frame.Contact * Vec3.One;
        for (int move = 0; move <= MostMoves; move++)
        {
            (double height, Vec3 normal) = MostFacing(geometry, center);
            if (height < -frame.Tolerance)
                return true;
            center -= Overshoot * (height + frame.Contact) * normal;
            center = Vec3.Min(Vec3.Max(center, margin), frame.Size - margin);
        }

        return false;
    }

    /// <summary>A mean of points of the material, which lies within it when it is convex.</summary>
    private static Vec3 Centroid(CellGeometry geometry)
    {
        Vec3 sum = default;
        double total = 0;
        if (geometry.Points.Count == 0)
        {
            foreach (ref FlatPiece flat in CollectionsMarshal.AsSpan(geometry.Flats))
            {
                double area = ConvexPolygon.AreaVector(flat.Corners).Length;
                (sum, total) = (sum + (area * ConvexPolygon.Middle(flat.Corners)), total + area);
            }

            return sum / total;
        }

        foreach (ref Segment segment in CollectionsMarshal.AsSpan(geometry.Segments))
        {
            double volume = segment.Volume;
            (sum, total) = (sum + (volume * (segment.From + segment.To)), total + (2 * volume));
        }

        return sum / total;
    }

    /// <summary>The tangent plane that a point is highest above, and that height.</summary>
    private static (double Height, Vec3 Normal) MostFacing(CellGeometry geometry, Vec3 point)
    {
        (double Height, Vec3 Normal) most = (double.NegativeInfinity, default);
        foreach (ref FlatPiece flat in CollectionsMarshal.AsSpan(geometry.Flats))
        {
            double height = (point - flat.Corners[0]).Dot(flat.Normal);
            if (flat.Tag is not null && height > most.Height)
                most = (height, flat.Normal);
        }

        foreach (ref SurfacePoint on in CollectionsMarshal.AsSpan(geometry.Points))
        {
            if ((point - on.Point).Dot(on.Normal) is var height && height > most.Height)
                most = (height, on.Normal);
        }

        return most;
    }
}
