using AgFem.Discretization;
using AgFem.Expressions;
using AgFem.Numerics;

namespace AgFem.Checks;

/// <summary>A coefficient, load or boundary value, with the open range in which it must stay.</summary>
/// <param name="Field">The data.</param>
/// <param name="Key">The key that gives it, or that it is derived from.</param>
/// <param name="Subject">What messages call it.</param>
internal sealed record Datum(Field Field, string Key, string Subject)
{
    public double Low { get; init; } = double.NegativeInfinity;

    public double High { get; init; } = double.PositiveInfinity;

    /// <summary>The range in words, to follow "but must be".</summary>
    public string Range { get; init; } = "a finite number. Check the expression there";

    public bool Allows(double value) => value > Low && value < High;

    /// <summary>Whether it is a formula that bounds cannot show to be in range on a box.</summary>
    public bool IsDoubtfulOn(Box3 box) => Field.Expression is { } formula
        && !(formula.Bound(box) is var (low, high) && Allows(low) && Allows(high) && formula.IsSmoothOn(box));

    public void Check(CellPoints points)
    {
        double[] values = points.ValuesOf(Field);
        if (Array.FindIndex(values, value => !Allows(value)) is >= 0 and int q)
            throw Refusal(values[q], $" at {points[q].Format(points.Dimension)}");
    }

    public InputException Refusal(double value, string place) =>
        new($"{Subject} is {(double.IsNaN(value) ? "NaN" : $"{value:G6}")}{place}, but must be {Range}.", Key);
}
