using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>
/// y0^2 + y1^2 + sign (y2 + lift)^2 - level, in local coordinates y: an ellipsoid, a cylinder or a cone. A sum of
/// squares keeps its accuracy far along a cylinder's axis, where the expanded polynomial would cancel.
/// </summary>
internal sealed class Quadric(Matrix3 frame, Vec3 center, double sign, double lift, double level)
    : CurvedSurface(frame, center)
{
    /// <summary>The matrix of the second-order terms: half the Hessian.</summary>
    public Matrix3 Form { get; } = frame.Transposed * Matrix3.Diagonal(new Vec3(1, 1, sign)) * frame;

    public override double Value(Vec3 point, out Vec3 gradient)
    {
        Vec3 y = Frame * (point - Center);
        double last = y.Z + lift;
        gradient = Frame.Combine(new Vec3(2 * y.X, 2 * y.Y, 2 * sign * last));
        return (y.X * y.X) + (y.Y * y.Y) + (sign * last * last) - level;
    }

    /// <summary>The second-order term along a step.</summary>
    public double Curvature(Vec3 step) => Frame * step is var y ? y.Dot(y * new Vec3(1, 1, sign)) : 0;

    /// <summary>The shortest length over which the gradient changes by its own size.</summary>
    public double RadiusAt(Vec3 point)
    {
        Value(point, out Vec3 gradient);
        return gradient.Length
            / (2 * Math.Max(Frame.X.Dot(Frame.X), Math.Max(Frame.Y.Dot(Frame.Y), Frame.Z.Dot(Frame.Z))));
    }

    public override bool IsNearlyQuadraticOn(in Box3 box) => true;

    public override Side SideOf(in Box3 box)
    {
        Box3 y = ToLocal(box);
        var first = SquareRange(y.Min.X, y.Max.X);
        var second = SquareRange(y.Min.Y, y.Max.Y);
        var last = SquareRange(y.Min.Z + lift, y.Max.Z + lift);
        (double low, double high) = sign > 0 ? last : (-last.High, -last.Low);
        return SideOfRange(first.Low + second.Low + low - level, first.High + second.High + high - level);
    }
}
