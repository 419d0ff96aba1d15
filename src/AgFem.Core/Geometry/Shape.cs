using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem;

/// <summary>
/// An immutable solid in two or three dimensions. The length of the vectors that make it sets its dimension. Shapes
/// combine with <c>+</c> (union), <c>-</c> (difference) and <c>&amp;</c> (intersection).
/// </summary>
/// <remarks>Every method throws <see cref="InputException"/> when its arguments describe no solid.</remarks>
public abstract partial class Shape
{
    /// <summary>The deepest nesting of shapes. A chain of unions or of differences counts as one level.</summary>
    internal const int MostDepth = 500;

    private protected Shape(int dimension, int depth = 1)
    {
        if (depth > MostDepth)
            throw new InputException(
                $"Shapes are nested more than {MostDepth} deep. Unite the parts first, then subtract.", "domain");
        (Dimension, Depth) = (dimension, depth);
    }

    /// <summary>2 or 3.</summary>
    public int Dimension { get; }

    internal int Depth { get; }

    /// <summary>A box that holds the shape. It is infinite where no bound is known.</summary>
    internal Box3 Bounds => BoundsUnder(Affine.Identity);

    /// <summary>Every name that picks a part of the boundary, apart from "all" and the grid's walls.</summary>
    internal IReadOnlyList<string> Selectors => [.. SelectorsUnder([]).Distinct(StringComparer.OrdinalIgnoreCase)];

    /// <summary>What was repaired while reading the shape's files.</summary>
    internal virtual IReadOnlyList<string> Notes => [.. Parts.SelectMany(part => part.Notes).Distinct()];

    /// <summary>The shapes that this one is made of.</summary>
    internal virtual IReadOnlyList<Shape> Parts => [];

    /// <summary>The names of this shape's own faces.</summary>
    internal virtual IEnumerable<string> FaceNames => [];

    /// <summary>The union.</summary>
    public static Shape operator +(Shape left, Shape right) => CombinedShape.Of(SetOperation.Union, left, right);

    /// <summary>What is in <paramref name="left"/> and not in <paramref name="right"/>.</summary>
    public static Shape operator -(Shape left, Shape right) => CombinedShape.Of(SetOperation.Difference, left, right);

    /// <summary>The intersection.</summary>
    public static Shape operator &(Shape left, Shape right) => CombinedShape.Of(SetOperation.Intersection, left, right);

    /// <summary>
    /// Names the shape, so that a boundary condition can be on <c>"name"</c> or on <c>"name.face"</c>.
    /// </summary>
    public Shape Named(string name)
    {
        if (string.IsNullOrWhiteSpace(name) || name.ToLowerInvariant() is "all" or "grid")
            throw new InputException(
                $"A shape cannot be called \"{name}\": choose a name other than \"all\" and \"grid\".");
        return new NamedShape(this, name);
    }

    /// <summary>Scales about the origin, by one factor or by one for each axis. A negative factor mirrors.</summary>
    public Shape Scaled(params double[] factors)
    {
        ArgumentNullException.ThrowIfNull(factors);
        Vec3 scale = Require.Vector(
            factors.Length == 1 ? [.. Enumerable.Repeat(factors[0], Dimension)] : factors, "scale", Dimension);
        if (factors.Contains(0))
            throw new InputException("A scale of 0 leaves nothing of the shape. Give a factor other than 0.", "scale");
        return new TransformedShape(this, Affine.Scaling(Dimension == 2 ? scale.With(2, 1) : scale));
    }

    /// <summary>Turns a 2D shape counter-clockwise about the origin.</summary>
    public Shape Rotated(double degrees) => Dimension == 2
        ? new TransformedShape(this, Affine.Rotation(Vec3.Unit(2), Require.Finite(degrees, "rotate")))
        : throw new InputException("A rotation in 3D needs an axis: give both axis and degrees.", "rotate");

    /// <summary>Turns a 3D shape about an axis through the origin, by the right-hand rule.</summary>
    public Shape Rotated(double[] axis, double degrees) =>
        Dimension == 3
            ? new TransformedShape(
                this, Affine.Rotation(Require.Direction(axis, "rotate.axis", 3), Require.Finite(degrees, "rotate")))
            : throw new InputException("A rotation in 2D has no axis: give the degrees alone.", "rotate");

    /// <summary>Moves the shape.</summary>
    public Shape Translated(params double[] shift) =>
        new TransformedShape(this, Affine.Translation(Require.Vector(shift, "translate", Dimension)));

    /// <summary>The shape as a formula over atoms in model coordinates.</summary>
    internal abstract Csg Compile(Placement placement);

    internal abstract Box3 BoundsUnder(Affine map);

    /// <summary>A box that holds everything outside the shape.</summary>
    internal virtual Box3 ComplementBoundsUnder(Affine map) => Box3.Everything;

    internal virtual IEnumerable<string> SelectorsUnder(string[] names) =>
        FaceNames.SelectMany(face => Placement.Selectors(names, face))
            .Concat(Placement.Selectors(names, null))
            .Concat(Parts.SelectMany(part => part.SelectorsUnder(names)));
}
