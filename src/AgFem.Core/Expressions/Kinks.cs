using System.Collections.Concurrent;
using AgFem.Numerics;

namespace AgFem.Expressions;

/// <summary>
/// A formula at one kink: it is one branch where <paramref name="Sign"/> is negative, the other elsewhere.
/// </summary>
internal sealed record Fork(Expression Sign, Expression Negative, Expression Positive);

/// <summary>
/// Takes a formula apart at its kinks, jumps and branch cuts. What is made is kept, so that all cells on the same side
/// of the same kinks share one formula. Any number of threads may use it.
/// </summary>
internal sealed class Kinks(Expression formula)
{
    /// <summary>A wave is written out as its straight parts on a box that holds no more periods than this.</summary>
    private const int MostTurns = 16;

    private readonly Instruction[] steps = formula.Steps;
    private readonly int[] kinks = [.. Enumerable.Range(0, formula.Steps.Length).Where(i => formula.Steps[i].IsKink)];
    private readonly ConcurrentDictionary<string, Expression> simplified = [];
    private readonly ConcurrentDictionary<int, Fork> forks = [];

    /// <summary>The fork at the innermost kink, whose sign is smooth. Null at a wave that is not written out.</summary>
    public Fork? First => IsWave(kinks[0]) ? null : ForkAt(kinks[0]);

    /// <summary>The fork at the outermost step or sign, if there is one. Its own sign may have kinks.</summary>
    public Fork? LastJump =>
        Array.FindLastIndex(kinks, kink => steps[kink].Op == Op.Select) is >= 0 and int k ? ForkAt(kinks[k]) : null;

    /// <summary>Whether the last step is itself a kink.</summary>
    public bool EndsInKink => steps[^1].IsKink;

    /// <summary>
    /// The formula without the kinks that bounds keep out of a box, or null when there are none such.
    /// </summary>
    public Expression? Without(in Box3 box)
    {
        Interval[] ranges = formula.BoundSteps(box);
        var choices = new Interval?[kinks.Length];
        bool isFirstLeft = true;
        for (int k = 0; k < kinks.Length; k++)
        {
            choices[k] = ChoiceAt(steps[kinks[k]], ranges, isFirstLeft);
            isFirstLeft &= choices[k] is { Width: 0 };
        }

        return Array.TrueForAll(choices, choice => choice is null) ? null : simplified.GetOrAdd(
            string.Join(' ', choices.Select(choice => choice is var (low, high) ? $"{(long)low}:{(long)high}" : "")),
            _ => formula.Rewritten((t, i, step) =>
                Array.BinarySearch(kinks, i) is >= 0 and int k && choices[k] is { } choice
                    ? Chosen(t, step, choice)
                    : t.Emit(step)));
    }

    /// <summary>
    /// The fork at the outermost kink, if the formula is the greater of its two branches on all of a box (1) or the
    /// lesser (-1). That is so when the kink is a max, min or abs, and the rest is monotone in it.
    /// </summary>
    public (Fork Fork, int Sense)? AsExtreme(in Box3 box)
    {
        int kink = kinks[^1];
        Instruction at = steps[kink];

        // The fork of an abs also decides the steps and signs on its surface.
        if (at.Op is not (Op.Abs or Op.Min or Op.Max) || kinks[..^1].Any(other => SideOf(other, kink) != 0))
            return null;

        Interval[] ranges = formula.BoundSteps(box);
        ranges[kink] = ranges[at.A].Union(at.Op == Op.Abs ? -ranges[at.A] : ranges[at.B]);
        double[] senses = new double[steps.Length];
        senses[kink] = at.Op == Op.Min ? -1 : 1;
        for (int i = kink + 1; i < steps.Length; i++)
        {
            Instruction step = steps[i];
            if (step.Operands == 0)
                continue;
            ranges[i] = IntervalRules.Apply(step, ranges[step.A], ranges[step.B], default);
            senses[i] = SenseOf(step, senses[step.A], step.Operands > 1 ? senses[step.B] : 0, ranges);
        }

        return Math.Abs(senses[^1]) == 1 ? (ForkAt(kink), (int)senses[^1]) : null;
    }

    /// <summary>
    /// Whether a step rises (1) or falls (-1) with the kink, is free of it (0), or may do either (NaN).
    /// </summary>
    private static double SenseOf(Instruction step, double a, double b, Interval[] ranges)
    {
        static double Both(double p, double q) => p == 0 || p == q ? q : q == 0 ? p : double.NaN;
        double Times(double sense, int factor) =>
            sense == 0 ? 0 : ranges[factor].Low >= 0 ? sense : ranges[factor].High <= 0 ? -sense : double.NaN;

        return a == 0 && b == 0 ? 0 : step.Op switch
        {
            Op.Negate => -a,
            Op.Add => Both(a, b),
            Op.Subtract => Both(a, -b),
            Op.Multiply => Both(Times(a, step.B), Times(b, step.A)),
            Op.Divide when b == 0 => Times(a, step.B),
            Op.Square => Times(a, step.A),
            Op.Sqrt when ranges[step.A].Low >= 0 => a,
            Op.Exp or Op.Tanh or Op.Atan => a,
            _ => double.NaN,
        };
    }

    /// <summary>The side of a kink, -1 or 1, or the turns of a wave; null when that stays open.</summary>
    /// <param name="step">The kink.</param>
    /// <param name="ranges">Those of all steps.</param>
    /// <param name="isSmooth">Whether the operands have no kink, and so are not zero on a part of the box.</param>
    private static Interval? ChoiceAt(Instruction step, Interval[] ranges, bool isSmooth)
    {
        Interval a = ranges[step.A], b = ranges[step.B];
        if (step.Op is Op.Wrap or Op.Fold)
        {
            var turns = new Interval(Instruction.Turns(a.Low), Instruction.Turns(a.High));
            return turns.Abs().High < int.MaxValue && turns.Width < MostTurns ? turns : null;
        }

        if (step.Op == Op.Atan2)
            return IntervalRules.MeetsBranchCut(a, b) ? null : new Interval(1, 1);
        Interval sign = step.Op is Op.Min or Op.Max ? a - b : a;
        return sign.Low >= 0 ? new Interval(1, 1)
            : sign.High < 0 || (sign.High == 0 && (isSmooth || step.Op != Op.Select)) ? new Interval(-1, -1)
            : null;
    }

    private static int Chosen(TapeBuilder t, Instruction step, Interval choice)
    {
        if (step.Op == Op.Atan2)
            return t.Emit(step with { Number = Instruction.Smooth });
        if (step.Op is not (Op.Wrap or Op.Fold))
            return Branch(t, step, choice.Low < 0);

        int Less(double turns) => t.Subtract(step.A, t.Constant(turns * Math.Tau));
        int wave = step.Op == Op.Wrap ? Less(choice.Low) : t.Emit(Op.Abs, Less(choice.Low));
        for (double turn = choice.Low + 1; turn <= choice.High; turn++)
        {
            wave = step.Op == Op.Wrap
                ? t.Emit(Op.Select, Less(turn - 0.5), wave, Less(turn))
                : t.Emit(Op.Min, wave, t.Emit(Op.Abs, Less(turn)));
        }

        return wave;
    }

    private static int Branch(TapeBuilder t, Instruction step, bool isNegative)
    {
        // Each half of atan2 is an angle from another axis, whose own cut lies in the other half.
        int Angle(int y, int x, double axis) =>
            t.Add(t.Emit(new Instruction(Op.Atan2, y, x, Number: Instruction.Smooth)), t.Constant(axis));

        return step.Op switch
        {
            Op.Abs => isNegative ? t.Negate(step.A) : step.A,
            Op.Min => isNegative ? step.A : step.B,
            Op.Max => isNegative ? step.B : step.A,
            Op.Select => isNegative ? step.B : step.C,
            _ => isNegative
                ? Angle(step.B, t.Negate(step.A), -Math.PI / 2) : Angle(t.Negate(step.B), step.A, Math.PI / 2),
        };
    }

    private bool IsWave(int kink) => steps[kink].Op is Op.Wrap or Op.Fold;

    private Fork ForkAt(int kink) => forks.GetOrAdd(kink, static (kink, self) => self.NewFork(kink), this);

    /// <summary>
    /// 1 when a step has a kink's sign, -1 when it has the opposite, else 0. Kinks on one surface go together, or
    /// sign(x) would have a branch for x = 0 alone.
    /// </summary>
    private int SideOf(int step, int kink)
    {
        (int own, int shared) = (steps[step].A, steps[kink].A);
        if (step == kink)
            return 1;
        if (steps[kink].Op is Op.Min or Op.Max || steps[step].Op is not (Op.Abs or Op.Select))
            return 0;
        (Instruction other, Instruction test) = (steps[own], steps[shared]);
        bool isOpposite = (other.Op == Op.Negate && other.A == shared) || (test.Op == Op.Negate && test.A == own)
            || (test.Op == Op.Subtract && other == test with { A = test.B, B = test.A });
        return own == shared ? 1 : isOpposite ? -1 : 0;
    }

    private Fork NewFork(int kink)
    {
        Instruction at = steps[kink];
        Expression Where(int sign) => formula.Rewritten((t, i, step) =>
            SideOf(i, kink) * sign is not 0 and int side ? Branch(t, step, side < 0) : t.Emit(step));

        Expression sign = at.Op is Op.Min or Op.Max
            ? formula.Rewritten((t, i, step) => i == kink ? t.Subtract(step.A, step.B) : t.Emit(step), kink)
            : formula.Part(at.A);
        return new Fork(sign, Where(-1), Where(1));
    }
}
