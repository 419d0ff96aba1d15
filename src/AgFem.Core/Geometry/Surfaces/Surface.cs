using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>Where a set lies relative to an atom.</summary>
internal enum Side
{
    Inside = -1,
    Unknown = 0,
    Outside = 1,
}

/// <summary>The zero set of a smooth function that is negative inside.</summary>
internal abstract class Surface : Atom
{
    public abstract double Value(Vec3 point, out Vec3 gradient);

    /// <summary>Decides only when the whole closed box is clear of the surface by more than the tolerance.</summary>
    public abstract Side SideOf(in Box3 box);

    /// <summary>The same surface in coordinates measured from <paramref name="origin"/>.</summary>
    public abstract Surface SeenFrom(Vec3 origin);

    public override bool Contains(Vec3 point) => Value(point, out _) < 0;

    /// <summary>The distance to the surface, to first order: exact on it, and good near it.</summary>
    public double SignedDistance(Vec3 point)
    {
        double value = Value(point, out Vec3 gradient);
        return value == 0 ? 0 : value / gradient.Length;
    }

    protected static Side SideOfRange(double low, double high) =>
        low > 0 ? Side.Outside : high < 0 ? Side.Inside : Side.Unknown;
}

/// <summary>
/// A surface that is not known to be a plane. It is a function of the local coordinates Frame (x - Center).
/// </summary>
internal abstract class CurvedSurface(Matrix3 frame, Vec3 center) : Surface
{
    private readonly Matrix3 frame = frame;

    public ref readonly Matrix3 Frame => ref frame;

    public Vec3 Center { get; private set; } = center;

    /// <summary>False when the surface could have a flat part.</summary>
    public virtual bool IsNowhereFlat => true;

    /// <summary>
    /// True when a quadratic describes the function on the box, so that samples at corners miss nothing.
    /// </summary>
    public abstract bool IsNearlyQuadraticOn(in Box3 box);

    public override Surface SeenFrom(Vec3 origin)
    {
        var moved = (CurvedSurface)MemberwiseClone();
        moved.Center = Center - origin;
        return moved;
    }

    /// <summary>Follows the gradient to a point on the surface.</summary>
    public bool TryProject(Vec3 start, double reach, out Vec3 point)
    {
        point = start;
        for (int iteration = 0; iteration < 30; iteration++)
        {
            double value = Value(point, out Vec3 gradient);
            Vec3 step = value / gradient.Dot(gradient) * gradient;
            point -= step;
            if (!((point - start).Length <= reach))
                return false;
            if (step.Length <= Tolerance)
                return true;
        }

        return false;
    }

    protected static (double Low, double High) SquareRange(double low, double high) =>
        (low > 0 ? low * low : high < 0 ? high * high : 0, Math.Max(low * low, high * high));

    protected Box3 ToLocal(in Box3 box) => Frame.Map(box.Grown(Tolerance).Shifted(-Center));
}
