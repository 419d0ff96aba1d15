using AgFem.Numerics;

namespace AgFem.Geometry;

internal sealed class EllipsoidShape(int dimension, Vec3 center, Vec3 radii) : Shape(dimension)
{
    public Vec3 Center { get; } = center;

    public Vec3 Radii { get; } = dimension == 2 ? radii.With(2, 0) : radii;

    internal override Csg Compile(Placement placement)
    {
        Vec3 scale = new(1 / Radii.X, 1 / Radii.Y, Dimension == 2 ? 0 : 1 / Radii.Z);
        return placement.Quadric(Matrix3.Diagonal(scale), Center, sign: 1, lift: 0, level: 1, null);
    }

    internal override Box3 BoundsUnder(Affine map)
    {
        var axes = Matrix3.Diagonal(Radii);
        Vec3 reach = map.Reach(axes.X, axes.Y, axes.Z);
        return new Box3(-reach, reach).Shifted(map.Apply(Center));
    }
}

/// <summary>A cone; with equal radii, a cylinder.</summary>
internal sealed class ConeShape(Vec3 from, Vec3 to, double fromRadius, double toRadius) : Shape(3)
{
    public Vec3 From { get; } = from;

    public Vec3 To { get; } = to;

    public double FromRadius { get; } = fromRadius;

    public double ToRadius { get; } = toRadius;

    internal override IEnumerable<string> FaceNames => ["side", "from", "to"];

    internal override Csg Compile(Placement placement)
    {
        Vec3 axis = To - From;
        Matrix3 frame =
            Matrix3.Diagonal(new Vec3(1, 1, (ToRadius - FromRadius) / axis.Length)) * Matrix3.FrameAround(axis);
        return Csg.Intersection([
            placement.HalfSpace(From, -axis, "from"),
            placement.HalfSpace(To, axis, "to"),
            placement.Quadric(frame, From, sign: -1, lift: FromRadius, level: 0, "side")]);
    }

    internal override Box3 BoundsUnder(Affine map)
    {
        var frame = Matrix3.FrameAround(To - From);
        Vec3 reach = map.Reach(frame.X, frame.Y);
        Box3 End(Vec3 center, double radius) => new Box3(-radius * reach, radius * reach).Shifted(map.Apply(center));
        return End(From, FromRadius).Union(End(To, ToRadius));
    }
}

internal sealed class TorusShape(Vec3 center, Vec3 axis, double major, double minor) : Shape(3)
{
    public Vec3 Center { get; } = center;

    public Vec3 Axis { get; } = axis;

    public double Major { get; } = major;

    public double Minor { get; } = minor;

    internal override Csg Compile(Placement placement)
    {
        Matrix3 frame = Matrix3.FrameAround(Axis) * placement.Map.InverseLinear;
        var surface = new TorusSurface(frame, placement.Map.Apply(Center), Major, Minor)
        {
            Tolerance = placement.ToleranceAt(Center),
        };
        return new Literal(surface, face: placement.FaceCalled(null));
    }

    internal override Box3 BoundsUnder(Affine map)
    {
        var frame = Matrix3.FrameAround(Axis);
        Vec3 reach = (Major * map.Reach(frame.X, frame.Y)) + (Minor * map.Reach(frame.X, frame.Y, frame.Z));
        return new Box3(-reach, reach).Shifted(map.Apply(Center));
    }
}
