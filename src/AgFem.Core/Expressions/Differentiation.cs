namespace AgFem.Expressions;

/// <summary>Exact derivatives, by the chain rule applied step by step.</summary>
internal static class Differentiation
{
    /// <summary>Adds the derivative of a step along an axis, and returns its index.</summary>
    public static int Derive(this TapeBuilder t, int output, int axis)
    {
        int[] slopes = new int[output + 1];
        for (int i = 0; i <= output; i++)
        {
            Instruction step = t[i];
            slopes[i] = step.Operands == 0
                ? t.Constant(IsVariable(step, axis) ? 1 : 0)
                : Chain(t, i, slopes[step.A], slopes[step.B], slopes[step.C]);
        }

        return slopes[output];
    }

    private static bool IsVariable(Instruction step, int axis) =>
        step.Op == Op.Time ? axis == Expression.TimeAxis : step.Op == Op.Coordinate && step.Number == axis;

    private static int Chain(TapeBuilder t, int f, int da, int db, int dc)
    {
        (Op op, int a, int b, _, double number) = t[f];
        int one = t.Constant(1);
        int OverRoot(int square) => t.Divide(da, t.Emit(Op.Sqrt, square));
        int PowerRule(int exponent) =>
            t.Multiply(t.Multiply(exponent, t.Emit(Op.Power, a, t.Subtract(exponent, one))), da);

        return op switch
        {
            Op.Negate => t.Negate(da),
            Op.Square => PowerRule(t.Constant(2)),
            Op.IntegerPower => PowerRule(t.Constant(number)),
            Op.Sqrt => t.Divide(t.Multiply(t.Constant(0.5), da), f),
            Op.Cbrt => t.Divide(da, t.Multiply(t.Constant(3), t.Square(f))),
            Op.Exp => t.Multiply(f, da),
            Op.Log => t.Divide(da, a),
            Op.Sin => t.Multiply(t.Emit(Op.Cos, a), da),
            Op.Cos => t.Multiply(t.Emit(Op.Sin, a), t.Negate(da)),
            Op.Tan => t.Multiply(t.Add(one, t.Square(f)), da),
            Op.Asin => OverRoot(t.Subtract(one, t.Square(a))),
            Op.Acos => t.Negate(OverRoot(t.Subtract(one, t.Square(a)))),
            Op.Atan => t.Divide(da, t.Add(one, t.Square(a))),
            Op.Sinh => t.Multiply(t.Emit(Op.Cosh, a), da),
            Op.Cosh => t.Multiply(t.Emit(Op.Sinh, a), da),
            Op.Tanh => t.Multiply(t.Subtract(one, t.Square(f)), da),
            Op.Asinh => OverRoot(t.Add(t.Square(a), one)),
            Op.Acosh => OverRoot(t.Subtract(t.Square(a), one)),
            Op.Atanh => t.Divide(da, t.Subtract(one, t.Square(a))),
            Op.Abs => t.Emit(Op.Select, a, t.Negate(da), da),
            Op.Wrap => da,
            Op.Fold => t.Emit(Op.Select, t.Emit(Op.Wrap, a), t.Negate(da), da),
            Op.Add => t.Add(da, db),
            Op.Subtract => t.Subtract(da, db),
            Op.Multiply => t.Add(t.Multiply(da, b), t.Multiply(a, db)),
            Op.Divide => t.Divide(t.Subtract(da, t.Multiply(f, db)), b),
            Op.Power => t.Add(PowerRule(b), t.Multiply(t.Multiply(f, t.Emit(Op.Log, a)), db)),
            Op.Atan2 => t.Divide(t.Subtract(t.Multiply(b, da), t.Multiply(a, db)), t.Add(t.Square(a), t.Square(b))),
            Op.Min => t.Emit(Op.Select, t.Subtract(a, b), da, db),
            Op.Max => t.Emit(Op.Select, t.Subtract(a, b), db, da),
            _ => t.Emit(Op.Select, a, db, dc),
        };
    }
}
