using AgFem.Numerics;

namespace AgFem.Expressions;

/// <summary>
/// Other ways to say where a formula is negative. A product crosses itself, a cube has no gradient, a quotient has a
/// pole and a root has an infinite slope, while what stands for them here is smooth.
/// </summary>
internal sealed class Signs(Expression formula)
{
    private readonly Instruction[] steps = formula.Steps;
    private readonly Lazy<Expression[]> factors = new(() => FactorsOf(formula));
    private readonly Lazy<Expression[]> fraction = new(() => FractionOf(formula));
    private readonly Lazy<Radical?> radical = new(() => RadicalOf(formula));

    /// <summary>Simpler formulas whose product has the same sign on a box. None when there are no such.</summary>
    public Expression[] FactorsOn(in Box3 box) =>
        factors.Value.Length == 0 && MayHavePoleOn(box) ? fraction.Value : factors.Value;

    /// <summary>The formula as a sum with a square root, if the root's operand may turn negative near a box.</summary>
    public Radical? RadicalNear(in Box3 box) =>
        radical.Value is { } root && root.Operand.Bound(new Box3(box.Min - box.Size, box.Max + box.Size)).ChangesSign
            ? root
            : null;

    private static Expression[] FactorsOf(Expression formula)
    {
        (Op op, int a, int b, _, double number) = formula.Steps[^1];
        return op switch
        {
            Op.Negate => [Expression.Constant(-1), formula.Part(a)],
            Op.Multiply or Op.Divide => [formula.Part(a), formula.Part(b)],
            Op.IntegerPower when double.IsOddInteger(number) => [formula.Part(a)],
            Op.Cbrt or Op.Tanh or Op.Atan or Op.Sinh or Op.Asinh => [formula.Part(a)],
            _ => [],
        };
    }

    /// <summary>The numerator and the denominator, with all divisions moved out that sums and products allow.</summary>
    private static Expression[] FractionOf(Expression formula)
    {
        var t = new TapeBuilder();
        int one = t.Constant(1), count = formula.Steps.Length;
        int[] whole = new int[count], over = new int[count], under = new int[count];
        for (int i = 0; i < count; i++)
        {
            Instruction step = formula.Steps[i];
            (int a, int b) = (step.A, step.B);
            whole[i] = t.Emit(step.Renumbered(whole));
            (over[i], under[i]) = step.Op switch
            {
                Op.Negate => (t.Negate(over[a]), under[a]),
                Op.Square or Op.IntegerPower => (t.Emit(step with { A = over[a] }), t.Emit(step with { A = under[a] })),
                Op.Add or Op.Subtract when under[a] == under[b] => (t.Emit(step.Op, over[a], over[b]), under[a]),
                Op.Add or Op.Subtract => (
                    t.Emit(step.Op, t.Multiply(over[a], under[b]), t.Multiply(over[b], under[a])),
                    t.Multiply(under[a], under[b])),
                Op.Multiply => (t.Multiply(over[a], over[b]), t.Multiply(under[a], under[b])),
                Op.Divide when t[whole[b]].Op == Op.Constant => (t.Divide(over[a], whole[b]), under[a]),
                Op.Divide => (t.Multiply(over[a], under[b]), t.Multiply(under[a], over[b])),
                Op.Tan => (t.Emit(Op.Sin, whole[a]), t.Emit(Op.Cos, whole[a])),
                _ => (whole[i], one),
            };
        }

        return t[under[^1]].Op == Op.Constant
            ? []
            : [new Expression(t.Extract(over[^1]), formula.Text), new Expression(t.Extract(under[^1]), formula.Text)];
    }

    private static Radical? RadicalOf(Expression formula)
    {
        Instruction[] steps = formula.Steps;
        for (int root = steps.Length - 1; root >= 0; root--)
        {
            double coefficient = steps[root].Op == Op.Sqrt ? Coefficient(steps, root) : 0;
            if (!double.IsNormal(coefficient))
                continue;
            Expression operand = formula.Part(steps[root].A);
            if (operand.Bound(Box3.Everything).Low >= 0)
                continue;
            Expression rest = formula.Rewritten((t, i, step) => i == root ? t.Constant(0) : t.Emit(step));
            Expression squared = (rest * rest) - (Expression.Constant(coefficient * coefficient) * operand);
            return new Radical(rest, coefficient, operand, (coefficient < 0 ? squared : -squared).Called(formula.Text));
        }

        return null;
    }

    /// <summary>
    /// The constant by which the last step grows with an earlier one, or NaN when it is not linear in it.
    /// </summary>
    private static double Coefficient(Instruction[] steps, int term)
    {
        double[] slopes = new double[steps.Length];
        slopes[term] = 1;
        for (int i = term + 1; i < steps.Length; i++)
        {
            Instruction step = steps[i];
            double a = step.Operands > 0 ? slopes[step.A] : 0, b = step.Operands > 1 ? slopes[step.B] : 0;
            double Constant(int k) => steps[k].Op == Op.Constant ? steps[k].Number : double.NaN;
            slopes[i] = a == 0 && b == 0 ? 0 : step.Op switch
            {
                Op.Negate or Op.Add or Op.Subtract => step.Apply(a, b, 0),
                Op.Multiply => a == 0 ? b * Constant(step.A) : a * Constant(step.B),
                Op.Divide => a / Constant(step.B),
                _ => double.NaN,
            };
        }

        return slopes[^1];
    }

    private bool MayHavePoleOn(in Box3 box)
    {
        if (fraction.Value.Length == 0)
            return false;
        Interval[] ranges = formula.BoundSteps(box);
        return !ranges[^1].IsFinite && Enumerable.Range(0, steps.Length).Any(i => steps[i].Op switch
        {
            Op.Divide => ranges[steps[i].B].ChangesSign,
            Op.Tan => !ranges[i].IsFinite,
            _ => false,
        });
    }
}

/// <summary>
/// A formula that is rest + coefficient sqrt(operand). With a negative coefficient it is negative where either of
/// <paramref name="Rest"/> and <paramref name="Squared"/> is, and otherwise where both are.
/// </summary>
internal sealed record Radical(Expression Rest, double Coefficient, Expression Operand, Expression Squared);
