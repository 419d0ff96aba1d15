namespace AgFem;

/// <summary>Data for a boundary condition: a number, an expression, a <see cref="AgFem.Field"/>, or "exact".</summary>
public sealed class BoundaryValue
{
    private BoundaryValue(Field? field) => Field = field;

    /// <summary>Whatever the exact solution of the physics gives there. The string "exact" means the same.</summary>
    public static BoundaryValue Exact { get; } = new(null);

    /// <summary>The data, or null for <see cref="Exact"/>.</summary>
    internal Field? Field { get; }

    /// <summary>A constant.</summary>
    public static implicit operator BoundaryValue(double value) => new(value);

    /// <summary>An expression in x, y and z, or the word "exact".</summary>
    public static implicit operator BoundaryValue(string text) =>
        Ensure.Given(text, "boundary").Trim().Equals("exact", StringComparison.OrdinalIgnoreCase) ? Exact : new(text);

    /// <summary>Any field, such as one made from a lambda.</summary>
    public static implicit operator BoundaryValue(Field field) => new(Ensure.Given(field, "boundary"));
}
