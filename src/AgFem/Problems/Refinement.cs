namespace AgFem;

/// <summary>
/// A place where the grid's cells are halved until none is larger than a size:
/// <c>Refinement.On(Boundary.On("hole"), 0.25)</c>. Cells nearby are halved too, so that sizes change gradually.
/// </summary>
public sealed class Refinement
{
    private Refinement(Boundary? boundary, Shape? shape, double size)
    {
        (Boundary, Shape) = (boundary, shape);
        Size = size is > 0 and < double.PositiveInfinity
            ? size
            : throw new InputException($"size is {size}, but must be a positive length.", "size");
    }

    /// <summary>The longest side that a cell there may have.</summary>
    public double Size { get; }

    internal Boundary? Boundary { get; }

    internal Shape? Shape { get; }

    /// <summary>Refines the cells that hold some of a part of the boundary.</summary>
    public static Refinement On(Boundary boundary, double size) => new(Ensure.Given(boundary, "on"), null, size);

    /// <summary>Refines the cells that meet a shape, which need not be part of the domain.</summary>
    public static Refinement In(Shape shape, double size) => new(null, Ensure.Given(shape, "in"), size);

    /// <summary>The size and the place, such as "0.25 on hole".</summary>
    public override string ToString() => Boundary is null ? $"{Size} in a shape" : $"{Size} on {Boundary}";
}
