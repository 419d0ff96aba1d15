using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>The half space Normal . x &lt; Offset, with a unit normal.</summary>
internal sealed class Plane(Vec3 normal, double offset) : Surface
{
    public Vec3 Normal { get; } = normal;

    public double Offset { get; } = offset;

    public static Plane Through(Vec3 point, Vec3 normal, double tolerance) =>
        new(normal, normal.Dot(point)) { Tolerance = tolerance };

    public double Distance(Vec3 point) => Normal.Dot(point) - Offset;

    public Plane Flipped() => new(-Normal, -Offset) { Tolerance = Tolerance };

    public override double Value(Vec3 point, out Vec3 gradient)
    {
        gradient = Normal;
        return Distance(point);
    }

    public override Side SideOf(in Box3 box)
    {
        double middle = Distance(box.Center), reach = (0.5 * Normal.Abs().Dot(box.Size)) + Tolerance;
        return SideOfRange(middle - reach, middle + reach);
    }

    /// <summary>The least and the greatest signed distance of some points.</summary>
    public (double Low, double High) Range(ReadOnlySpan<Vec3> points)
    {
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        foreach (Vec3 point in points)
        {
            double distance = Distance(point);
            low = double.MinNative(low, distance);
            high = double.MaxNative(high, distance);
        }

        return (low, high);
    }

    /// <summary>The side of a convex set, given by its vertices. It may touch the plane.</summary>
    public Side SideOf(ReadOnlySpan<Vec3> vertices)
    {
        (double low, double high) = Range(vertices);
        return low < -Tolerance && high > Tolerance ? Side.Unknown : low + high < 0 ? Side.Inside : Side.Outside;
    }

    public bool Holds(ReadOnlySpan<Vec3> points, double tolerance)
    {
        (double low, double high) = Range(points);
        return low >= -tolerance && high <= tolerance;
    }

    public override Plane SeenFrom(Vec3 origin) => new(Normal, -Distance(origin)) { Tolerance = Tolerance };
}
