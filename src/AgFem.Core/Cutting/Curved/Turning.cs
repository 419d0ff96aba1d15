using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>
/// Zero where the curve in which two surfaces meet turns back along an axis. A slice across that axis gains or loses
/// two points there, so a Gauss rule must break at it.
/// </summary>
/// <param name="a">One surface.</param>
/// <param name="b">The other.</param>
/// <param name="axis">The direction of the sweep.</param>
/// <param name="step">The step of the differences that give the gradient.</param>
internal sealed class Turning(Surface a, Surface b, Vec3 axis, double step) : Surface
{
    public override double Value(Vec3 point, out Vec3 gradient)
    {
        double value = Along(point);
        gradient =
            (
                new Vec3(
                    Along(point + new Vec3(step, 0, 0)), Along(point + new Vec3(0, step, 0)),
                    Along(point + new Vec3(0, 0, step))) - (value * Vec3.One)) / step;
        return value;
    }

    public override Side SideOf(in Box3 box) => Side.Unknown;

    public override Surface SeenFrom(Vec3 origin) => new Turning(a.SeenFrom(origin), b.SeenFrom(origin), axis, step);

    private double Along(Vec3 point)
    {
        a.Value(point, out Vec3 first);
        b.Value(point, out Vec3 second);
        return first.Cross(second).Dot(axis);
    }
}
