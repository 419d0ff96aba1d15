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
    Moment,
    Roller,
    Spring,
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
    internal string KeyName =>
        Kind is ConditionKind.Hold or ConditionKind.Roller ? "displacement" : Kind.ToString().ToLowerInvariant();

    internal bool IsAdded { get; private set; }

    /// <summary>A total moment, which may come with a force.</summary>
    internal IReadOnlyList<double>? Couple { get; private set; }

    /// <summary>A point on the line of a force.</summary>
    internal IReadOnlyList<double>? Point { get; private set; }

    internal bool IsTotal => Kind is ConditionKind.Force or ConditionKind.Moment;

    /// <summary>Whether it grows with the solution. If it is stiff, only a residual gives its total.</summary>
    internal bool Yields => Kind is ConditionKind.Spring or ConditionKind.Convection;

    internal bool Prescribes =>
        Kind is ConditionKind.Value or ConditionKind.Displacement or ConditionKind.Hold or ConditionKind.Roller;

    /// <summary>The same condition, acting together with earlier ones where they overlap, not in their place.</summary>
    public BoundaryCondition Added() => Changed(copy => copy.IsAdded = true);

    /// <summary>The same force, acting through a point, which may be far from the body.</summary>
    public BoundaryCondition Through(params IReadOnlyList<double> point) => Kind == ConditionKind.Force
        ? Changed(copy => copy.Point = Ensure.Point(point, "through"))
        : throw new InputException($"Only a force can act through a point, not {KeyName}.", "through");

    /// <summary>The kind of condition and its place, such as "traction on plate.ymax".</summary>
    public override string ToString() =>
        $"{(IsAdded ? "added " : "")}{(Kind == ConditionKind.Roller ? "roller" : KeyName)} on {Boundary}";

    /// <summary>The same condition on another part of the boundary.</summary>
    internal BoundaryCondition On(Boundary other) => Changed(copy => copy.Boundary = other);

    internal BoundaryCondition WithMoment(IReadOnlyList<double> moment) =>
        Ensure.Given(moment, "moment").Count is 1 or 3 && moment.All(double.IsFinite)
            ? Changed(copy => copy.Couple = [.. moment])
            : throw new InputException("A moment must be three finite numbers, or one in 2D.", "moment");

    private BoundaryCondition Changed(Action<BoundaryCondition> change)
    {
        var copy = (BoundaryCondition)MemberwiseClone();
        change(copy);
        return copy;
    }
}
