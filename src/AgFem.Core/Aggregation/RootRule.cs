using System.Globalization;

namespace AgFem;

/// <summary>Which cells are the roots of aggregates. The default value is <see cref="Auto"/>.</summary>
public readonly record struct RootRule
{
    private RootRule(double fraction) => LeastFraction = fraction;

    /// <summary>
    /// Every cell but the slivers, which hold little material beside a neighbour with much more. It copes with thin
    /// walls, and no aggregate is longer than five cells.
    /// </summary>
    public static RootRule Auto => default;

    /// <summary>Interior cells only. Every body must then hold one.</summary>
    public static RootRule Interior => new(double.PositiveInfinity);

    /// <summary>Interior cells wherever those are near, and as <see cref="Auto"/> in thin walls.</summary>
    internal static RootRule InteriorFirst => new(double.NegativeInfinity);

    /// <summary>The volume fraction from which a cut cell is a root; zero for <see cref="Auto"/>.</summary>
    internal double LeastFraction { get; }

    /// <summary>Interior cells, and the cut cells that hold at least a given share of material.</summary>
    /// <param name="fraction">The share of a cell's volume: above 0, and at most 1.</param>
    /// <exception cref="InputException">The fraction is out of range.</exception>
    public static RootRule Threshold(double fraction) => fraction is > 0 and <= 1
        ? new RootRule(fraction)
        : throw new InputException(
            string.Create(
                CultureInfo.InvariantCulture,
                $"A threshold for roots is a volume fraction above 0 and at most 1, but {fraction} was given."),
            "space.roots");

    /// <summary>The rule as a case file spells it.</summary>
    public override string ToString() =>
        this == Auto ? "auto" : this == Interior ? "interior" : LeastFraction.ToString(CultureInfo.InvariantCulture);
}
