namespace AgFem;

/// <summary>The finite element space, and the quadrature on cut cells.</summary>
public sealed record SpaceSettings
{
    private readonly int? order;

    /// <summary>
    /// The polynomial order, from 1 to 8. The default is 2, or the choice of <see cref="Problem.Adapt"/>.
    /// </summary>
    public int Order { get => order ?? 2; init => order = Ensure.Between(value, 1, Limits.Order, "space.order"); }

    /// <summary>The basis. The default is the trunk space.</summary>
    public BasisKind Basis { get; init => field = Ensure.Defined(value, "space.basis"); } = BasisKind.Trunk;

    /// <summary>How the boundary is represented in a cut cell. By default it is the exact, curved one.</summary>
    public CutKind Cut { get; init => field = Ensure.Defined(value, "space.cut"); } = CutKind.Curved;

    /// <summary>The rule on cut cells. By default it is moment-fitted.</summary>
    public QuadratureKind Quadrature { get; init => field = Ensure.Defined(value, "space.quadrature"); } =
        QuadratureKind.MomentFitted;

    /// <summary>Which cells may be the root of an aggregate. The default copes with thin walls.</summary>
    public RootRule Roots { get; init; } = RootRule.Auto;

    /// <summary>How cut cells are tied to their roots. By default they are constrained.</summary>
    public AggregationKind Aggregation { get; init => field = Ensure.Defined(value, "space.aggregation"); } =
        AggregationKind.Strong;

    /// <summary>What the modal basis is stretched over. By default it is the physical part of an aggregate.</summary>
    public BoxKind Boxes { get; init => field = Ensure.Defined(value, "space.boxes"); } = BoxKind.Physical;

    internal bool IsOrderGiven => order is not null;
}
