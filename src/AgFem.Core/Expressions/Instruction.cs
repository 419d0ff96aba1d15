using System.Runtime.CompilerServices;

namespace AgFem.Expressions;

/// <summary>The steps that formulas are made of, in order of their number of operands.</summary>
internal enum Op
{
    Constant,

    /// <summary>It has no value until <see cref="Expression.At"/> replaces it.</summary>
    Time,
    Coordinate,

    Negate,
    Square,
    IntegerPower,
    Sqrt,
    Cbrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Abs,

    /// <summary>The angle in [-pi, pi] with the same sine and cosine: a sawtooth.</summary>
    Wrap,

    /// <summary>The size of <see cref="Wrap"/>: a triangle wave.</summary>
    Fold,

    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Atan2,
    Min,
    Max,

    /// <summary>B where A is negative, C elsewhere.</summary>
    Select,
}

/// <summary>
/// One step of a formula. A, B and C are the indices of earlier steps, and zero when unused. The number is a
/// constant's value, a coordinate's axis or an integer power's exponent. On min, max and atan2 it may be
/// <see cref="Smooth"/>.
/// </summary>
internal readonly record struct Instruction(Op Op, int A = 0, int B = 0, int C = 0, double Number = 0)
{
    /// <summary>Marks a step whose kink or branch cut is known to lie away from where the formula is used.</summary>
    public const double Smooth = 1;

    /// <summary>Whether the step has a kink or a jump.</summary>
    public bool IsKink => Op is Op.Abs or Op.Wrap or Op.Fold or >= Op.Atan2 && Number != Smooth;

    public int Operands => Op switch { <= Op.Coordinate => 0, < Op.Add => 1, < Op.Select => 2, _ => 3 };

    public int this[int operand] => operand == 0 ? A : operand == 1 ? B : C;

    /// <summary>The same step after its operands moved to the given indices.</summary>
    public Instruction Renumbered(ReadOnlySpan<int> oldToNew) =>
        new(Op, Operands > 0 ? oldToNew[A] : 0, Operands > 1 ? oldToNew[B] : 0, Operands > 2 ? oldToNew[C] : 0, Number);

    /// <summary>The result for these operand values. A coordinate is not computed here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Apply(double a, double b, double c) => Op switch
    {
        Op.Negate => -a,
        Op.Square => a * a,
        Op.IntegerPower => IntegerPower(a, (int)Number),
        Op.Sqrt => Math.Sqrt(a),
        Op.Cbrt => Math.Cbrt(a),
        Op.Exp => Math.Exp(a),
        Op.Log => Math.Log(a),
        Op.Sin => Math.Sin(a),
        Op.Cos => Math.Cos(a),
        Op.Tan => Math.Tan(a),
        Op.Asin => Math.Asin(a),
        Op.Acos => Math.Acos(a),
        Op.Atan => Math.Atan(a),
        Op.Sinh => Math.Sinh(a),
        Op.Cosh => Math.Cosh(a),
        Op.Tanh => Math.Tanh(a),
        Op.Asinh => Math.Asinh(a),
        Op.Acosh => Math.Acosh(a),
        Op.Atanh => Math.Atanh(a),
        Op.Abs => Math.Abs(a),
        Op.Wrap => a - (Math.Tau * Turns(a)),
        Op.Fold => Math.Abs(a - (Math.Tau * Turns(a))),
        Op.Add => a + b,
        Op.Subtract => a - b,
        Op.Multiply => a * b,
        Op.Divide => a / b,
        Op.Power => Math.Pow(a, b),
        Op.Atan2 => Math.Atan2(a + 0.0, b + 0.0), // Adding zero clears the sign of -0, which would flip the branch.
        Op.Min => Math.Min(a, b),
        Op.Max => Math.Max(a, b),
        Op.Select => a < 0 ? b : a >= 0 ? c : double.NaN,
        _ => Number,
    };

    /// <summary>The whole number of turns that is nearest to an angle.</summary>
    public static double Turns(double angle) => Math.Floor((angle / Math.Tau) + 0.5);

    /// <summary>A positive power by repeated squaring.</summary>
    public static double IntegerPower(double x, int exponent)
    {
        double result = 1;
        for (; exponent > 0; exponent >>= 1, x *= x)
            result *= (exponent & 1) != 0 ? x : 1;
        return result;
    }
}
