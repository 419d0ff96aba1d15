using AgFem.Cutting;
using AgFem.Discretization;
using AgFem.Expressions;
using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Checks;

/// <summary>A coefficient, load or boundary value, with the open range in which it must stay.</summary>
/// <param name="Field">The data.</param>
/// <param name="Key">The key that gives it, or that it is derived from.</param>
/// <param name="Subject">What messages call it.</param>
internal sealed record Datum(Field Field, string Key, string Subject)
{
    /// <summary>The search of one cell ends after so many boxes, and at this share of its side.</summary>
    private const int MostBoxes = 200;

    private const double Finest = 1e-6;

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

    /// <summary>
    /// Halves a cell towards wherever bounds allow a value out of range, the smallest box first, until it finds one in
    /// the material or has ruled it out. A value that only touches its limit, as a radius does on an axis, passes.
    /// </summary>
    public void Search(CellTask task, Box3 cell, int dimension)
    {
        Expression formula = Field.Expression!;
        var pending = new PriorityQueue<(Box3 Box, CellTask Task), (double, double)>();
        void Add(Box3 box, CellTask near)
        {
            Interval range = formula.Continued.Bound(box);
            double excess = Math.Max(Low - range.Low, range.High - High);
            if (excess > 0 && box.Size.MaxAbs > 0 && near.Within(box) is var left && left.Domain != Csg.False)
                pending.Enqueue((box, left), (-excess, box.Size.Dot(Vec3.One)));
        }

        Add(cell, task);
        for (int count = 0; count < MostBoxes && pending.TryDequeue(out (Box3 Box, CellTask Task) next, out _); count++)
        {
            Box3 box = next.Box;
            Vec3 point = box.Min + (Box3.OffCenter * box.Size);
            if (formula.Evaluate(point) is var value && !Allows(value) && next.Task.Domain.Contains(point))
                throw Refusal(value, $" at {point.Format(dimension)}");
            int axis = Enumerable.Range(0, dimension).MaxBy(k => formula.Uses(k) ? box.Size[k] : 0);
            if (box.Size[axis] < Finest * cell.Size[axis])
                continue;
            Add(box with { Max = box.Max.With(axis, point[axis]) }, next.Task);
            Add(box with { Min = box.Min.With(axis, point[axis]) }, next.Task);
        }
    }

    public InputException Refusal(double value, string place) =>
        new($"{Subject} is {(double.IsNaN(value) ? "NaN" : $"{value:G6}")}{place}, but must be {Range}.", Key);
}
