using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>A level set's value and gradient at a point.</summary>
internal delegate double LevelSet(Vec3 point, out Vec3 gradient);

/// <summary>
/// The zero set of a function that can only be called. It has no bounds, so every cell is sampled, and a feature that
/// leaves no trace in the values and gradients at a cell's corners and centre is missed.
/// </summary>
internal sealed class SampledSurface(Matrix3 frame, Vec3 center, LevelSet function) : CurvedSurface(frame, center)
{
    public override bool IsNowhereFlat => false;

    /// <summary>Adds a gradient by central differences of fourth order.</summary>
    public static LevelSet Differentiate(Func<Vec3, double> function, int dimension, double step) =>
        (Vec3 point, out Vec3 gradient) =>
        {
            gradient = default;
            for (int axis = 0; axis < dimension; axis++)
            {
                Vec3 near = step * Vec3.Unit(axis), far = 2 * near;
                double slope = (8 * (function(point + near) - function(point - near)))
                    - (function(point + far) - function(point - far));
                gradient = gradient.With(axis, slope / (12 * step));
            }

            return function(point);
        };

    public override double Value(Vec3 point, out Vec3 gradient)
    {
        Vec3 y = Frame * (point - Center);
        double value = function(y, out Vec3 local);
        if (!double.IsFinite(value))
            throw new InputException(
                $"The level set is {value} at {y}. Give it a finite value all over the grid's box.");
        gradient = local.IsFinite ? Frame.Combine(local) : default;
        return value;
    }

    public override bool IsNearlyQuadraticOn(in Box3 box) => true;

    public override Side SideOf(in Box3 box) => Side.Unknown;
}
