namespace AgFem.Expressions;

/// <summary>The names that an expression may use.</summary>
internal static class Functions
{
    public const int AnyNumber = int.MaxValue;

    public static IReadOnlyDictionary<string, Function> ByName { get; } = new Dictionary<string, Function>
    {
        ["x"] = new(0, 0, (t, _) => t.Coordinate(0)),
        ["y"] = new(0, 0, (t, _) => t.Coordinate(1)),
        ["z"] = new(0, 0, (t, _) => t.Coordinate(2)),
        ["pi"] = new(0, 0, (t, _) => t.Constant(Math.PI)),
        ["e"] = new(0, 0, (t, _) => t.Constant(Math.E)),
        ["sqrt"] = Unary(Op.Sqrt),
        ["exp"] = Unary(Op.Exp),
        ["log"] = Unary(Op.Log),
        ["sin"] = Unary(Op.Sin),
        ["cos"] = Unary(Op.Cos),
        ["tan"] = Unary(Op.Tan),
        ["abs"] = Unary(Op.Abs),
        ["min"] = new(2, AnyNumber, (t, a) => a.Aggregate((p, q) => t.Emit(Op.Min, p, q))),
        ["max"] = new(2, AnyNumber, (t, a) => a.Aggregate((p, q) => t.Emit(Op.Max, p, q))),
        ["atan2"] = Binary(Op.Atan2),
        ["pow"] = Binary(Op.Power),
        ["asin"] = Unary(Op.Asin),
        ["acos"] = Unary(Op.Acos),
        ["atan"] = Unary(Op.Atan),
        ["sinh"] = Unary(Op.Sinh),
        ["cosh"] = Unary(Op.Cosh),
        ["tanh"] = Unary(Op.Tanh),
        ["asinh"] = Unary(Op.Asinh),
        ["acosh"] = Unary(Op.Acosh),
        ["atanh"] = Unary(Op.Atanh),
        ["arcsin"] = Unary(Op.Asin),
        ["arccos"] = Unary(Op.Acos),
        ["arctan"] = Unary(Op.Atan),
        ["arctan2"] = Binary(Op.Atan2),
        ["cbrt"] = Unary(Op.Cbrt),
        ["ln"] = Unary(Op.Log),
        ["log10"] = Logarithm(10),
        ["log2"] = Logarithm(2),
        ["hypot"] = new(2, 3, (t, a) => t.Emit(Op.Sqrt, a.Select(t.Square).Aggregate(t.Add))),
        ["step"] = new(1, 1, (t, a) => Step(t, a[0])),
        ["sign"] = new(1, 1, (t, a) => t.Subtract(Step(t, a[0]), Step(t, t.Negate(a[0])))),
    };

    private static Function Unary(Op op) => new(1, 1, (t, a) => t.Emit(op, a[0]));

    private static Function Binary(Op op) => new(2, 2, (t, a) => t.Emit(op, a[0], a[1]));

    private static Function Logarithm(double radix) =>
        new(1, 1, (t, a) => t.Divide(t.Emit(Op.Log, a[0]), t.Constant(Math.Log(radix))));

    private static int Step(TapeBuilder t, int a) => t.Emit(Op.Select, a, t.Constant(0), t.Constant(1));

    /// <summary>The fewest and most arguments of a name, and the steps that it stands for.</summary>
    internal sealed record Function(int Fewest, int Most, Func<TapeBuilder, List<int>, int> Emit);
}
