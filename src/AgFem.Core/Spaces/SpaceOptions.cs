namespace AgFem.Spaces;

/// <summary>The settings of an <see cref="AggregatedSpace"/>.</summary>
internal sealed record SpaceOptions(int Order)
{
    public BasisKind Basis { get; init; }

    public int Components { get; init; } = 1;

    public AggregationKind Aggregation { get; init; }

    public BoxKind Boxes { get; init; }

    /// <summary>Cells that touch share unknowns even across a gap, as those of a caller's own mesh do.</summary>
    public bool SharesAcrossGaps { get; init; }

    public Workers Workers { get; init; } = Workers.All;
}
