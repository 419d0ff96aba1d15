using AgFem.Expressions;
using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>The zero set of a user's expression. Interval bounds make sure that no feature is missed.</summary>
internal sealed class ExpressionSurface(Matrix3 frame, Vec3 center, Expression expression)
    : CurvedSurface(frame, center)
{
    public override bool IsNowhereFlat => false;

    public override double Value(Vec3 point, out Vec3 gradient)
    {
        Vec3 y = Frame * (point - Center);
        double value = expression.Evaluate(y, out Vec3 local);
        if (double.IsNaN(value))
        {
            throw new InputException(
                $"The expression \"{expression.Text}\" is not a number at {y}. It must have a value on both sides of "
                + "the surface that it describes: rewrite it, for example by squaring instead of taking a root.");
        }

        // A distance function has no gradient at its centre. Zero makes the cutter look closer there.
        gradient = local.IsFinite ? Frame.Combine(local) : default;
        return Math.Clamp(value, -1e150, 1e150);
    }

    public override bool IsNearlyQuadraticOn(in Box3 box)
    {
        Box3 slopes = GradientBound(ToLocal(box));
        return slopes.Size.IsFinite && slopes.Size.Length <= 1.5 * slopes.Center.Length;
    }

    public override Side SideOf(in Box3 box)
    {
        Interval range = expression.Bound(ToLocal(box));
        return SideOfRange(range.Low, range.High);
    }

    private Box3 GradientBound(Box3 y)
    {
        Interval a = expression.Derivative(0).Bound(y), b = expression.Derivative(1).Bound(y);
        Interval c = expression.Derivative(2).Bound(y);
        return new Box3(new Vec3(a.Low, b.Low, c.Low), new Vec3(a.High, b.High, c.High));
    }
}
