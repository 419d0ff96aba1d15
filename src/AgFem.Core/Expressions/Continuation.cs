using AgFem.Numerics;

namespace AgFem.Expressions;

/// <summary>
/// Gives a formula a value where it has none, by holding the operand of each root, logarithm or inverse function at
/// the edge of its domain. The cutter must evaluate a level set beside the part, and a branch beyond its kink.
/// </summary>
internal static class Continuation
{
    /// <summary>A logarithm stays finite, so that x log(x) goes on as zero.</summary>
    private const double Tiny = 1e-300;

    /// <summary>The formula itself when it has a value everywhere.</summary>
    public static Expression Of(Expression formula)
    {
        Interval[] ranges = formula.BoundSteps(Box3.Everything);
        Instruction[] steps = formula.Steps;
        bool MayLeave(int i) => Leaves(steps, i, ranges);
        return !Enumerable.Range(0, steps.Length).Any(MayLeave) ? formula : formula.Rewritten((t, i, step) =>
        {
            int Held(Op op, int operand, double edge) => double.IsInfinity(edge)
                ? operand
                : t.Emit(new Instruction(op, operand, t.Constant(edge), Number: Instruction.Smooth));

            (double low, double high) = DomainOf(steps, i);
            return t.Emit(MayLeave(i) ? step with { A = Held(Op.Min, Held(Op.Max, step.A, low), high) } : step);
        });
    }

    /// <summary>False when bounds show that no operand leaves its function's domain on a box.</summary>
    public static bool MayLackValueOn(this Expression formula, in Box3 box)
    {
        if (formula.Continued == formula)
            return false;
        Interval[] ranges = formula.BoundSteps(box);
        return Enumerable.Range(0, ranges.Length).Any(i => Leaves(formula.Steps, i, ranges));
    }

    private static bool Leaves(Instruction[] steps, int i, Interval[] ranges) =>
        DomainOf(steps, i) is var domain
            && (ranges[steps[i].A].Low < domain.Low || ranges[steps[i].A].High > domain.High);

    private static Interval DomainOf(Instruction[] steps, int i) => steps[i].Op switch
    {
        Op.Power when steps[steps[i].B] is { Op: Op.Constant } exponent && double.IsInteger(exponent.Number) =>
            Interval.Everything,
        Op.Sqrt or Op.Power => new(0, double.PositiveInfinity),
        Op.Log => new(Tiny, double.PositiveInfinity),
        Op.Acosh => new(1, double.PositiveInfinity),
        Op.Asin or Op.Acos => new(-1, 1),
        Op.Atanh => new(Math.BitIncrement(-1), Math.BitDecrement(1)),
        _ => Interval.Everything,
    };
}
