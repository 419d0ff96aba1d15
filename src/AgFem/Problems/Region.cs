using AgFem.Expressions;
using AgFem.Geometry;

namespace AgFem;

/// <summary>
/// A part of the domain with a material or a load of its own: <c>Region.In(core) with { Young = 70000 }</c>. What it
/// leaves null comes from the physics. Materials are bonded where they meet.
/// </summary>
public sealed record Region
{
    private Region(Shape? shape, Condition? condition, string? whereText) =>
        (Shape, Condition, WhereText) = (shape, condition, whereText);

    /// <summary>Poisson: the conductivity.</summary>
    public Field? Conductivity { get; init; }

    /// <summary>Poisson: the rows of a matrix, in place of <see cref="Conductivity"/>.</summary>
    public IReadOnlyList<IReadOnlyList<Field>>? ConductivityMatrix
    {
        get;
        init => field = value is null ? null : Ensure.Rows(value, "conductivity");
    }

    /// <summary>Poisson: the velocity.</summary>
    public IReadOnlyList<Field>? Velocity
    {
        get;
        init => field = value is null ? null : Ensure.All(value, "velocity");
    }

    /// <summary>Poisson: the coefficient of the reaction.</summary>
    public Field? Reaction { get; init; }

    /// <summary>Poisson: the heat capacity per unit volume.</summary>
    public Field? Capacity { get; init; }

    /// <summary>Poisson: the source.</summary>
    public Field? Source { get; init; }

    /// <summary>Elasticity: Young's modulus.</summary>
    public Field? Young { get; init; }

    /// <summary>Elasticity: Poisson's ratio.</summary>
    public Field? PoissonRatio { get; init; }

    /// <summary>Elasticity: the mass per unit volume.</summary>
    public Field? Density { get; init; }

    /// <summary>Elasticity: the coefficient of linear thermal expansion.</summary>
    public Field? Expansion { get; init; }

    /// <summary>Elasticity: the rise above the stress-free temperature.</summary>
    public Field? Temperature { get; init; }

    /// <summary>Elasticity: the acceleration of gravity.</summary>
    public IReadOnlyList<Field>? Gravity
    {
        get;
        init => field = value is null ? null : Ensure.All(value, "gravity");
    }

    /// <summary>Elasticity: the force per unit volume.</summary>
    public IReadOnlyList<Field>? BodyForce
    {
        get;
        init => field = value is null ? null : Ensure.All(value, "body_force");
    }

    internal Shape? Shape { get; }

    internal Condition? Condition { get; }

    internal string? WhereText { get; }

    /// <summary>False for a region that changes only a load, and so adds no unknowns.</summary>
    internal bool ChangesMaterial => (Conductivity ?? Young ?? PoissonRatio ?? Density ?? Capacity) is not null
        || (Expansion ?? Temperature ?? Reaction) is not null || (Gravity ?? Velocity) is not null
        || ConductivityMatrix is not null;

    internal Subdomain Place => Shape is { } shape ? new Subdomain(shape) : new Subdomain(Condition!);

    /// <summary>The part of the domain within a shape, which may reach out of it.</summary>
    public static Region In(Shape shape) => new(Ensure.Given(shape, "in"), null, null);

    /// <summary>The part of the domain where a condition holds, such as "z > 3".</summary>
    public static Region Where(string condition) =>
        new(null, Condition.Parse(Ensure.Given(condition, "where")), condition);

    /// <summary>The place and what it changes, such as "where z > 3: young = 70000".</summary>
    public override string ToString()
    {
        static string? Listed<T>(IEnumerable<T>? items) => items is null ? null : $"({string.Join(", ", items)})";
        (string Key, object? Value)[] given =
        [
            ("conductivity", Conductivity), ("young", Young), ("poisson_ratio", PoissonRatio), ("source", Source),
            ("density", Density), ("capacity", Capacity), ("expansion", Expansion), ("temperature", Temperature),
            ("conductivity", Listed(ConductivityMatrix?.Select(Listed))), ("velocity", Listed(Velocity)),
            ("reaction", Reaction), ("gravity", Listed(Gravity)), ("body_force", Listed(BodyForce)),
        ];
        return (WhereText is null ? "" : $"where {WhereText}: ")
            + string.Join(", ", given.Where(entry => entry.Value is not null).Select(at => $"{at.Key} = {at.Value}"));
    }
}
