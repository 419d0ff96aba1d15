namespace AgFem.Expressions;

/// <summary>
/// The range of each step over ranges of its operands. The ends are rounded as the step itself is, not outwards, so
/// a level set that just touches a box has a bound of exactly zero. Arguments outside a function's domain are left
/// out; when none remains, the result is everything.
/// </summary>
internal static class IntervalRules
{
    public static Interval Apply(in Instruction step, Interval a, Interval b, Interval c) => step.Op switch
    {
        Op.Constant => Interval.Between(step.Number, step.Number),
        Op.Negate => -a,
        Op.Add => a + b,
        Op.Subtract => a - b,
        Op.Multiply => a * b,
        Op.Divide => a / b,
        Op.Abs => a.Abs(),
        Op.Square or Op.Cosh => Monotone(step, a.Abs()),
        Op.IntegerPower => Monotone(step, double.IsEvenInteger(step.Number) ? a.Abs() : a),
        Op.Sqrt or Op.Log => Monotone(step, a, from: 0),
        Op.Acosh => Monotone(step, a, from: 1),
        Op.Asin or Op.Acos or Op.Atanh => Monotone(step, a, from: -1, to: 1),
        Op.Sin => Wave(step, a, crest: Math.PI / 2),
        Op.Cos => Wave(step, a, crest: 0),
        Op.Tan => Meets(a, Math.PI / 2, Math.PI) ? Interval.Everything : Monotone(step, a),
        Op.Wrap => a.IsFinite && Instruction.Turns(a.Low) == Instruction.Turns(a.High)
            ? Monotone(step, a)
            : new Interval(-Math.PI, Math.PI),
        Op.Fold => new Interval(
            Meets(a, 0, Math.Tau) ? 0 : Monotone(step, a).Low,
            Meets(a, Math.PI, Math.Tau) ? Math.PI : Monotone(step, a).High),
        Op.Power => Power(step, a, b),
        Op.Atan2 => MeetsBranchCut(a, b) ? new Interval(-Math.PI, Math.PI) : Corners(step, a, b),
        Op.Min => new Interval(Math.Min(a.Low, b.Low), Math.Min(a.High, b.High)),
        Op.Max => new Interval(Math.Max(a.Low, b.Low), Math.Max(a.High, b.High)),
        Op.Select => a.High < 0 ? b : a.Low >= 0 ? c : b.Union(c),
        _ => Monotone(step, a),
    };

    /// <summary>Whether atan2 may jump on these ranges of its operands.</summary>
    public static bool MeetsBranchCut(Interval y, Interval x) => x.Low < 0 && y.Low < 0 && y.High >= 0;

    private static Interval Monotone(
        in Instruction step, Interval a, double from = double.NegativeInfinity, double to = double.PositiveInfinity) =>
        Interval.Between(step.Apply(Math.Max(a.Low, from), 0, 0), step.Apply(Math.Min(a.High, to), 0, 0));

    private static Interval Corners(in Instruction step, Interval a, Interval b) =>
        Interval.Between(step.Apply(a.Low, b.Low, 0), step.Apply(a.Low, b.High, 0))
            .Union(Interval.Between(step.Apply(a.High, b.Low, 0), step.Apply(a.High, b.High, 0)));

    private static Interval Wave(in Instruction step, Interval a, double crest)
    {
        Interval ends = Monotone(step, a);
        return new Interval(
            Meets(a, crest + Math.PI, Math.Tau) ? -1 : ends.Low, Meets(a, crest, Math.Tau) ? 1 : ends.High);
    }

    /// <summary>Whether the range holds the phase plus a multiple of the period, erring towards yes.</summary>
    private static bool Meets(Interval a, double phase, double period)
    {
        double slack = 1e-15 * (1 + a.Abs().High);
        return !a.IsFinite || Math.Ceiling(((a.Low - phase) / period) - slack) <= ((a.High - phase) / period) + slack;
    }

    private static Interval Power(in Instruction step, Interval a, Interval b)
    {
        // A negative base has a power, of either sign, only where the exponent is an integer.
        if (a.Low < 0 && Math.Ceiling(b.Low) <= b.High)
        {
            double largest = Corners(step, a.Abs(), b).High;
            return new Interval(b.Low == b.High && double.IsEvenInteger(b.Low) ? 0 : -largest, largest);
        }

        return Corners(step, a with { Low = Math.Max(a.Low, 0) }, b);
    }
}
