namespace AgFem;

internal enum ConditionKind
{
    Value,
    Flux,
    Convection,
    Displacement,
    Hold,
    Traction,
    Pressure,
    Force,
}

/// <summary>
/// A support or a load on a part of the boundary. The methods of <see cref="AgFem.Boundary"/> make them.
/// </summary>
public sealed class BoundaryCondition
{
    internal BoundaryCondition(Boundary boundary, ConditionKind kind, IReadOnlyList<BoundaryValue?> values) =>
        (Boundary, Kind, Values) = (boundary, kind, values);

    /// <summary>Where it applies.</summary>
    public Boundary Boundary { get; private set; }

    internal ConditionKind Kind { get; }

    /// <summary>The arguments of the method that made it. Only <see cref="ConditionKind.Hold"/> has nulls.</summary>
    internal IReadOnlyList<BoundaryValue?> Values { get; }

    /// <summary>The key that gives this condition in a case file.</summary>
    internal string KeyName => Kind == ConditionKind.Hold ? "displacement" : Kind.ToString().ToLowerInvariant();

    /// <summary>The kind of condition and its place, such as "traction on plate.ymax".</summary>
    public override string ToString() => $"{KeyName} on {Boundary}";

    /// <summary>The same condition on another part of the boundary.</summary>
    internal BoundaryCondition On(Boundary other)
    {
        var moved = (BoundaryCondition)MemberwiseClone();
        moved.Boundary = other;
        return moved;
    }
}
