using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>A torus about the last local axis.</summary>
internal sealed class TorusSurface(Matrix3 frame, Vec3 center, double major, double minor)
    : CurvedSurface(frame, center)
{
    public override double Value(Vec3 point, out Vec3 gradient)
    {
        Vec3 y = Frame * (point - Center);
        double radius = Math.Sqrt((y.X * y.X) + (y.Y * y.Y)), across = radius - major;
        double slope = radius > 0 ? 2 * across / radius : 0;
        gradient = Frame.Combine(new Vec3(slope * y.X, slope * y.Y, 2 * y.Z));
        return (across * across) + (y.Z * y.Z) - (minor * minor);
    }

    public override bool IsNearlyQuadraticOn(in Box3 box)
    {
        Box3 y = ToLocal(box);
        return y.Size.With(2, 0).Length < 0.7 * y.Center.With(2, 0).Length;
    }

    public override Side SideOf(in Box3 box)
    {
        Box3 y = ToLocal(box);
        var first = SquareRange(y.Min.X, y.Max.X);
        var second = SquareRange(y.Min.Y, y.Max.Y);
        var along = SquareRange(y.Min.Z, y.Max.Z);
        var across = SquareRange(
            Math.Sqrt(first.Low + second.Low) - major, Math.Sqrt(first.High + second.High) - major);
        return SideOfRange(across.Low + along.Low - (minor * minor), across.High + along.High - (minor * minor));
    }
}
