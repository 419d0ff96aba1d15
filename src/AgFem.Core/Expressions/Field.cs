using AgFem.Expressions;
using AgFem.Numerics;

namespace AgFem;

/// <summary>
/// A scalar function of position: a number, an expression in x, y and z such as <c>"1 + sin(pi*x)"</c>, or a
/// delegate. Numbers and strings convert to it implicitly. The data of a transient may also use the time t.
/// </summary>
public sealed class Field
{
    private readonly Func<double, double, double, double>? function;
    private readonly Func<double, double, double, double, double>? inTime;

    internal Field(Expression expression) => Expression = expression;

    private Field(Func<double, double, double, double> function) => this.function = function;

    private Field(Func<double, double, double, double, double> inTime)
        : this((_, _, _) => double.NaN) => this.inTime = inTime;

    /// <summary>The formula, which can be differentiated and bounded; null for a delegate.</summary>
    internal Expression? Expression { get; }

    internal bool UsesTime => inTime is not null || Expression?.UsesTime == true;

    /// <summary>Whether it is one instant of a field that changes in time.</summary>
    internal bool IsInstant { get; private init; }

    /// <summary>
    /// Does the work that a deferred field needs before its first use, and returns the warnings of that.
    /// </summary>
    internal Func<CancellationToken, string[]>? Prepare { get; private init; }

    private string Name { get; init; } = "(a C# function)";

    /// <summary>The field with this value everywhere.</summary>
    public static implicit operator Field(double value) => new(Expression.Constant(value));

    /// <summary>The field that an expression in x, y and z describes.</summary>
    /// <exception cref="InputException">The text is not a valid expression.</exception>
    public static implicit operator Field(string expression) => new(Expression.ParseInTime(expression));

    /// <summary>A field computed from x and y. The delegate is called from several threads at once.</summary>
    public static Field From(Func<double, double, double> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return new Field((x, y, _) => function(x, y));
    }

    /// <summary>A field computed from x, y and z. The delegate is called from several threads at once.</summary>
    public static Field From(Func<double, double, double, double> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return new Field(function);
    }

    /// <summary>A field computed from x, y, z and t. The delegate is called from several threads at once.</summary>
    public static Field From(Func<double, double, double, double, double> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return new Field(function);
    }

    /// <summary>The expression as it was written, or a placeholder for a delegate.</summary>
    public override string ToString() => Expression?.Text ?? Name;

    internal static Field Deferred(
        string name, Func<double, double, double, double> function, Func<CancellationToken, string[]> prepare) =>
        new(function) { Name = name, Prepare = prepare };

    internal Field At(double time) =>
        !UsesTime ? this
        : Expression is { } formula ? new Field(formula.At(time)) { IsInstant = true }
        : new Field((x, y, z) => inTime!(x, y, z, time)) { IsInstant = true };

    internal Field Times(Field other) => Expression is { } a && other.Expression is { } b
        ? new Field(a * b)
        : new Field((x, y, z) => Evaluate(new Vec3(x, y, z)) * other.Evaluate(new Vec3(x, y, z)));

    internal double Evaluate(Vec3 point) => Expression?.Evaluate(point) ?? function!(point.X, point.Y, point.Z);

    /// <summary>Evaluates at points whose coordinates are interleaved.</summary>
    internal void Evaluate(ReadOnlySpan<double> points, int dimension, Span<double> values)
    {
        if (Expression is not null)
        {
            Expression.Evaluate(points, dimension, values);
            return;
        }

        for (int i = 0; i < points.Length / dimension; i++)
            values[i] = Evaluate(Vec3.From(points.Slice(i * dimension, dimension)));
    }
}
