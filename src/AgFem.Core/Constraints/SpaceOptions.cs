namespace AgFem.Constraints;

/// <summary>The settings of an <see cref="AggregatedSpace"/>.</summary>
internal sealed record SpaceOptions(int Order)
{
    public BasisKind Basis { get; init; }

    public int Components { get; init; } = 1;

    public AggregationKind Aggregation { get; init; }

    public BoxKind Boxes { get; init; }

    public Workers Workers { get; init; } = Workers.All;
}
