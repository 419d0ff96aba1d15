using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem;

public abstract partial class Shape
{
    /// <summary>
    /// A rectangle or a box. Its faces are <c>xmin</c> to <c>zmax</c>, as they lie before any rotation.
    /// </summary>
    public static Shape Box(double[] min, double[] max)
    {
        Vec3 low = Require.Vector(min, "min"), high = Require.Vector(max, "max", min.Length);
        Require.Ascending(low, high, min.Length, "max");
        return new BoxShape(min.Length, low, high);
    }

    /// <summary>A disk or a ball.</summary>
    public static Shape Ball(double[] center, double radius)
    {
        Vec3 middle = Require.Vector(center, "center");
        return new EllipsoidShape(center.Length, middle, Require.Positive(radius, "radius") * Vec3.One);
    }

    /// <summary>An ellipse or an ellipsoid, with its axes along the coordinate axes.</summary>
    public static Shape Ellipsoid(double[] center, double[] radii)
    {
        Vec3 middle = Require.Vector(center, "center"), semiAxes = Require.Vector(radii, "radii", center.Length);
        Require.Positive(radii.Min(), "radii");
        return new EllipsoidShape(center.Length, middle, semiAxes);
    }

    /// <summary>
    /// A cylinder between the centres of its ends. Its faces are <c>side</c>, <c>from</c> and <c>to</c>.
    /// </summary>
    public static Shape Cylinder(double[] from, double[] to, double radius) =>
        Cone(from, to, Require.Positive(radius, "radius"), radius);

    /// <summary>A cone, with a tip where a radius is 0. Its faces are <c>side</c>, <c>from</c> and <c>to</c>.</summary>
    public static Shape Cone(double[] from, double[] to, double fromRadius, double toRadius)
    {
        Vec3 start = Require.Vector(from, "from", 3), end = Require.Vector(to, "to", 3);
        if (start == end)
            throw new InputException($"Both ends are at {start}. Move one, so that the axis has a length.", "to");
        if (
            Math.Min(Require.Finite(fromRadius, "radii"), Require.Finite(toRadius, "radii")) < 0
            || fromRadius + toRadius == 0)
            throw new InputException("One radius must be positive, and the other positive or 0.", "radii");
        return new ConeShape(start, end, fromRadius, toRadius);
    }

    /// <summary>
    /// A ring: a tube of radius <paramref name="minor"/> around a circle of radius <paramref name="major"/>.
    /// </summary>
    public static Shape Torus(double[] center, double[] axis, double major, double minor)
    {
        if (Require.Positive(minor, "minor") >= Require.Positive(major, "major"))
            throw new InputException("The tube would cross the axis. Make minor smaller than major.", "minor");
        return new TorusShape(Require.Vector(center, "center", 3), Require.Direction(axis, "axis", 3), major, minor);
    }

    /// <summary>All that lies behind a plane, whose normal points out.</summary>
    public static Shape HalfSpace(double[] point, double[] normal)
    {
        Vec3 anchor = Require.Vector(point, "point");
        return new HalfSpaceShape(point.Length, anchor, Require.Direction(normal, "normal", point.Length));
    }

    /// <summary>A simple polygon, convex or not. Face <c>i</c> is the edge from point i to the next.</summary>
    public static Shape Polygon(params double[][] points) => new PolygonShape(Require.Points(points, 2));

    /// <summary>The convex hull of points in 2D or 3D.</summary>
    public static Shape Hull(params double[][] points)
    {
        Vec3[] corners = Require.Points(points, null);
        return new HullShape(points[0].Length, corners);
    }

    /// <summary>A 2D shape drawn out along z. Its faces are <c>from</c>, <c>to</c> and the profile's own.</summary>
    public static Shape Extrusion(Shape profile, double from, double to)
    {
        ArgumentNullException.ThrowIfNull(profile);
        if (profile.Dimension != 2)
            throw new InputException("The profile is a 3D shape. Make it of 2D shapes.", "profile");
        if (Require.Finite(from, "z") == Require.Finite(to, "z"))
            throw new InputException("Both ends are at the same z. Give the extrusion a length.", "z");
        return new ExtrusionShape(profile, from, to);
    }

    /// <summary>
    /// Where a level set is negative. An expression is bounded exactly. A lambda can only be sampled: it must be
    /// smooth, and a feature of it much smaller than a cell may be missed.
    /// </summary>
    public static Shape Implicit(int dimension, Field levelSet)
    {
        ArgumentNullException.ThrowIfNull(levelSet);
        if (dimension is not (2 or 3))
            throw new InputException($"The dimension is {dimension}. It must be 2 or 3.", "expression");
        if (levelSet.UsesTime)
            throw new InputException("The expression uses the time t, but a shape cannot move.", "expression");
        if (dimension == 2 && levelSet.Expression?.Uses(2) == true)
            throw new InputException(
                "The expression uses z, but the model is 2D. Remove z, or give 3D vectors.", "expression");
        return new ImplicitShape(dimension, levelSet);
    }

    /// <summary>Where a function with a known gradient is negative. It is sampled cell by cell.</summary>
    internal static Shape Sampled(int dimension, LevelSet levelSet) => new SampledShape(dimension, levelSet);
}
