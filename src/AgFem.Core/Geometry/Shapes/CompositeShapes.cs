using AgFem.Numerics;

namespace AgFem.Geometry;

internal enum SetOperation
{
    Union,
    Intersection,

    /// <summary>The first part without all the others.</summary>
    Difference,
}

internal sealed class CombinedShape(SetOperation operation, Shape[] parts, int depth) : Shape(parts[0].Dimension, depth)
{
    public SetOperation Operation { get; } = operation;

    internal override IReadOnlyList<Shape> Parts => parts;

    /// <summary>
    /// Chains of one operation are flattened, so that a thousand holes make a wide tree and not a deep one.
    /// </summary>
    public static Shape Of(SetOperation operation, Shape left, Shape right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        if (left.Dimension != right.Dimension)
        {
            throw new InputException(
                $"A {left.Dimension}D shape is combined with a {right.Dimension}D one. "
                + "Give all vectors the same dimension.",
                "domain");
        }

        return left is CombinedShape chain && chain.Operation == operation
            ? new CombinedShape(operation, [.. chain.Parts, right], Math.Max(left.Depth, right.Depth + 1))
            : new CombinedShape(operation, [left, right], Math.Max(left.Depth, right.Depth) + 1);
    }

    internal override Csg Compile(Placement placement)
    {
        IEnumerable<Csg> compiled = parts.Select(
            (part, index) =>
                Operation == SetOperation.Difference && index > 0
                    ? part.Compile(placement).Complement()
                    : part.Compile(placement));
        return Operation == SetOperation.Union ? Csg.Union(compiled) : Csg.Intersection(compiled);
    }

    internal override Box3 BoundsUnder(Affine map) => parts.Skip(1).Aggregate(parts[0].BoundsUnder(map), (box, part) =>
        Operation switch
        {
            SetOperation.Union => box.Union(part.BoundsUnder(map)),
            SetOperation.Intersection => box.Intersection(part.BoundsUnder(map)),
            _ => box.Intersection(part.ComplementBoundsUnder(map)),
        } is { IsEmpty: false } both ? both : Box3.Empty);
}

internal sealed class NamedShape(Shape inner, string name) : Shape(inner.Dimension, inner.Depth + 1)
{
    public Shape Inner { get; } = inner;

    public string Name { get; } = name;

    internal override IReadOnlyList<Shape> Parts => [Inner];

    internal override Csg Compile(Placement placement) =>
        Inner.Compile(placement with { Names = [Name, .. placement.Names] });

    internal override Box3 BoundsUnder(Affine map) => Inner.BoundsUnder(map);

    internal override Box3 ComplementBoundsUnder(Affine map) => Inner.ComplementBoundsUnder(map);

    internal override IEnumerable<string> SelectorsUnder(string[] names) => Inner.SelectorsUnder([Name, .. names]);
}

internal sealed class TransformedShape(Shape inner, Affine transform) : Shape(inner.Dimension, inner.Depth + 1)
{
    public Shape Inner { get; } = inner;

    public Affine Transform { get; } = transform;

    internal override IReadOnlyList<Shape> Parts => [Inner];

    internal override Csg Compile(Placement placement) =>
        Inner.Compile(placement with { Map = placement.Map.After(Transform) });

    internal override Box3 BoundsUnder(Affine map) => Inner.BoundsUnder(map.After(Transform));

    internal override Box3 ComplementBoundsUnder(Affine map) => Inner.ComplementBoundsUnder(map.After(Transform));
}

internal sealed class ExtrusionShape(Shape profile, double from, double to) : Shape(3, profile.Depth + 1)
{
    public Shape Profile { get; } = profile;

    public double From { get; } = from;

    public double To { get; } = to;

    internal override IReadOnlyList<Shape> Parts => [Profile];

    internal override IEnumerable<string> FaceNames => ["from", "to"];

    internal override Csg Compile(Placement placement)
    {
        double length = Math.Abs(To - From);
        Vec3 along = new(0, 0, To - From);
        return Csg.Intersection([
            placement.HalfSpace(new Vec3(0, 0, From), -along, "from"),
            placement.HalfSpace(new Vec3(0, 0, To), along, "to"),
            Profile.Compile(placement with { Height = (Math.Min(From, To) - length, Math.Max(From, To) + length) })]);
    }

    internal override Box3 BoundsUnder(Affine map) =>
        Profile.BoundsUnder(map.After(Affine.Translation(new Vec3(0, 0, From))))
            .Union(Profile.BoundsUnder(map.After(Affine.Translation(new Vec3(0, 0, To)))));
}
