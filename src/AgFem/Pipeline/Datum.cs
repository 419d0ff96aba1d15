using AgFem.Expressions;
using AgFem.Geometry;

namespace AgFem.Pipeline;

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

    /// <summary>
    /// Whether bounds prove it to be in range on a box, and to have no kink, jump, pole or edge of definition.
    /// </summary>
    public bool IsSmoothOn(Box3 box, int dimension)
    {
        if (Field.Expression is not { } formula)
            return false;
        Interval values = formula.Bound(box);
        return Allows(values.Low) && Allows(values.High) && !HasKinkOn(formula, box)
            && Enumerable.Range(0, dimension).All(axis => formula.Derivative(axis).Bound(box).IsFinite);
    }

    public void Check(CellPoints points)
    {
        double[] values = points.ValuesOf(Field);
        if (Array.FindIndex(values, value => !Allows(value)) is >= 0 and int q)
            throw Refusal(values[q], $" at {points[q].Format(points.Dimension)}");
    }

    public InputException Refusal(double value, string place) =>
        new($"{Subject} is {(double.IsNaN(value) ? "NaN" : $"{value:G6}")}{place}, but must be {Range}.", Key);

    private static bool HasKinkOn(Expression formula, Box3 box)
    {
        while (formula.TrySplitAtKink(out var sign, out var whereNegative, out var wherePositive))
        {
            Interval side = sign.Bound(box);
            if (!(side.Low >= 0 || side.High <= 0))
                return true;
            formula = side.Low >= 0 ? wherePositive : whereNegative;
        }

        return false;
    }
}
