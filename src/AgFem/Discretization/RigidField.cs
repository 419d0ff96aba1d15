using AgFem.Numerics;

namespace AgFem.Discretization;

/// <summary>A vector field of the form of a rigid motion: a displacement, an acceleration or a traction.</summary>
/// <param name="Center">The point that it turns about.</param>
/// <param name="Shift">Its value there.</param>
/// <param name="Turn">Its angular part.</param>
internal readonly record struct RigidField(Vec3 Center, Vec3 Shift, Vec3 Turn)
{
    public Vec3 At(Vec3 point) => Shift + Turn.Cross(point - Center);

    /// <summary>As an acceleration: adds one component of the force of inertia to every so many entries.</summary>
    public void AddInertia(
        ReadOnlySpan<double> points, ReadOnlySpan<double> density, int component, Span<double> load, int stride)
    {
        for (int q = 0, dimension = points.Length / Math.Max(density.Length, 1); q < density.Length; q++)
            load[q * stride] -= density[q] * At(Vec3.From(points.Slice(q * dimension, dimension)))[component];
    }
}

/// <summary>A force, with its moment about a point that its user knows.</summary>
internal readonly record struct Wrench(Vec3 Force, Vec3 Moment)
{
    public static Wrench operator +(Wrench a, Wrench b) => new(a.Force + b.Force, a.Moment + b.Moment);

    public static Wrench operator -(Wrench a, Wrench b) => new(a.Force - b.Force, a.Moment - b.Moment);

    public static Wrench Of(Vec3 force, Vec3 arm) => new(force, arm.Cross(force));
}

/// <summary>
/// The moments of an area or a mass about one of its own points, so that a model far from the origin loses no digits.
/// </summary>
internal struct Inertia
{
    private Vec3 origin, first, x, y, z;
    private bool hasOrigin;

    public double Mass { get; private set; }

    public readonly Vec3 Centroid => origin + (first / Mass);

    /// <summary>The mean of the squared distance from the centroid.</summary>
    public readonly double Spread => ((x.X + y.Y + z.Z) / Mass) - (first / Mass).Dot(first / Mass);

    public static Inertia Join(Inertia a, Inertia b)
    {
        if (!a.hasOrigin || !b.hasOrigin)
            return a.hasOrigin ? a : b;
        Vec3 shift = b.origin - a.origin, moved = b.first + (b.Mass * shift);
        Vec3 Second(int axis) => (shift[axis] * moved) + (b.first[axis] * shift);
        a.Mass += b.Mass;
        (a.first, a.x, a.y, a.z) =
            (a.first + moved, a.x + b.x + Second(0), a.y + b.y + Second(1), a.z + b.z + Second(2));
        return a;
    }

    public void Add(Vec3 point, double mass)
    {
        if (!hasOrigin)
            (origin, hasOrigin) = (point, true);
        Vec3 arm = point - origin, weighted = mass * arm;
        Mass += mass;
        (first, x, y, z) = (first + weighted, x + (arm.X * weighted), y + (arm.Y * weighted), z + (arm.Z * weighted));
    }

    public void Add(CellPoints points)
    {
        for (int q = 0; q < points.Count; q++)
            Add(points[q], points.Weights[q]);
    }

    /// <summary>The rigid field whose integral against the mass is a wrench about the centroid.</summary>
    public readonly RigidField Carrying(Wrench total, int dimension)
    {
        Vec3 mean = first / Mass;
        double polar = Spread * Mass;
        if (dimension == 2)
            return new(Centroid, total.Force / Mass, new Vec3(0, 0, total.Moment.Z / polar));

        // Cramer's rule, on the tensor of inertia over its size.
        Vec3 a = Vec3.Unit(0) - ((x - (first.X * mean)) / polar), b = Vec3.Unit(1) - ((y - (first.Y * mean)) / polar);
        Vec3 c = Vec3.Unit(2) - ((z - (first.Z * mean)) / polar), moment = total.Moment / polar;
        var turn = new Vec3(moment.Dot(b.Cross(c)), moment.Dot(c.Cross(a)), moment.Dot(a.Cross(b)));
        return new(Centroid, total.Force / Mass, turn / a.Dot(b.Cross(c)));
    }
}
