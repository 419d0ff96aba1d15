using System.Globalization;
using AgFem.Numerics;

namespace AgFem.Expressions;

/// <summary>A formula in x, y and z. It is immutable, and any number of threads may use it.</summary>
internal sealed partial class Expression
{
    /// <summary>Higher derivatives grow too long to be worth forming.</summary>
    private const int HighestDegreeSought = 4;

    private readonly Tape tape;
    private readonly bool canTightenBounds;

    // Two threads may both fill a cache entry; they compute the same thing.
    private readonly Expression?[] derivatives = new Expression?[3];
    private Tape? withGradient;
    private Kinks? kinks;
    private Expression? continued;
    private Signs? signs;

    public Expression(Tape tape, string text)
    {
        this.tape = tape;
        Text = text;
        HasKinks = Array.Exists(tape.Steps, step => step.IsKink);
        canTightenBounds =
            ReusesACoordinate(tape.Steps) && !tape.Steps.Any(step => step.Op is Op.Select or Op.Atan2 or Op.Wrap);
    }

    public string Text { get; }

    public Instruction[] Steps => tape.Steps;

    /// <summary>Whether a step has a kink or a jump.</summary>
    public bool HasKinks { get; }

    public Kinks Kinks => kinks ??= new Kinks(this);

    public Signs Signs => signs ??= new Signs(this);

    /// <summary>The same where it has a value, and continued beyond: see <see cref="Continuation"/>.</summary>
    public Expression Continued => continued ??= Continuation.Of(this);

    private Tape WithGradient => withGradient ??= Rebuilt(
        (builder, f) => [f, builder.Derive(f, 0), builder.Derive(f, 1), builder.Derive(f, 2)]);

    public static Expression operator +(Expression a, Expression b) => Combine(Op.Add, '+', a, b);

    public static Expression operator -(Expression a, Expression b) => Combine(Op.Subtract, '-', a, b);

    public static Expression operator *(Expression a, Expression b) => Combine(Op.Multiply, '*', a, b);

    public static Expression operator /(Expression a, Expression b) => Combine(Op.Divide, '/', a, b);

    public static Expression operator -(Expression a) => new(a.Rebuilt((t, f) => [t.Negate(f)]), $"-({a.Text})");

    public static Expression Parse(string text) => new Parser(text).ParseExpression();

    public static Expression Constant(double value) =>
        new(new Tape([new Instruction(Op.Constant, Number: value)], [0]), value.ToString(CultureInfo.InvariantCulture));

    public double Evaluate(Vec3 point) => tape.Evaluate(point, out _);

    public double Evaluate(Vec3 point, out Vec3 gradient) => WithGradient.Evaluate(point, out gradient);

    /// <summary>Evaluates at points whose coordinates are interleaved. Missing coordinates are zero.</summary>
    public void Evaluate(ReadOnlySpan<double> points, int dimension, Span<double> values) =>
        tape.Evaluate(points, dimension, values);

    public Expression Derivative(int axis) => derivatives[axis] ??=
        new Expression(Rebuilt((builder, f) => [builder.Derive(f, axis)]), $"d({Text})/d{"xyz"[axis]}");

    /// <summary>
    /// Encloses, to rounding, the values on that part of the box where the formula is defined. When plain interval
    /// arithmetic leaves the sign open, the mean value theorem is tried too: its excess is quadratic in the box's size.
    /// </summary>
    public Interval Bound(Box3 box)
    {
        Span<Interval> bounds = stackalloc Interval[4];
        tape.Bound(box, bounds);
        Interval plain = bounds[0];
        if (!canTightenBounds || plain.Low >= 0 || plain.High <= 0 || !plain.IsFinite || !box.Size.IsFinite)
            return plain;

        WithGradient.Bound(box, bounds);
        if (!bounds[1].IsFinite || !bounds[2].IsFinite || !bounds[3].IsFinite)
            return plain;
        double low = Extreme(box, bounds[1..], -1), high = Extreme(box, bounds[1..], 1);
        return Interval.Between(low > plain.Low ? low : plain.Low, high < plain.High ? high : plain.High);
    }

    /// <summary>Encloses the gradient on a box, by plain interval arithmetic.</summary>
    public Box3 RoughGradientBound(in Box3 box)
    {
        Span<Interval> bounds = stackalloc Interval[4];
        WithGradient.Bound(box, bounds);
        (Interval a, Interval b, Interval c) = (bounds[1], bounds[2], bounds[3]);
        return new Box3(new Vec3(a.Low, b.Low, c.Low), new Vec3(a.High, b.High, c.High));
    }

    /// <summary>The range of each of the <see cref="Steps"/>, by plain interval arithmetic.</summary>
    public Interval[] BoundSteps(in Box3 box)
    {
        var ranges = new Interval[tape.Steps.Length];
        tape.BoundSteps(box, ranges);
        return ranges;
    }

    public bool Uses(int axis) => tape.Steps.Contains(new Instruction(Op.Coordinate, Number: axis));

    /// <summary>True only for a polynomial of at most this degree in each coordinate.</summary>
    public bool IsPolynomial(int degree) => !HasKinks && Enumerable.Range(0, 3).All(axis =>
        !Enumerable.Range(0, Math.Min(degree, HighestDegreeSought))
            .Aggregate(this, (derived, _) => derived.Derivative(axis)).Uses(axis));

    public bool TryGetConstant(out double value)
    {
        value = tape.Steps[^1].Number;
        return tape.Steps[^1].Op == Op.Constant;
    }

    /// <summary>Whether the formula is slope . point + offset.</summary>
    public bool TryGetAffine(out Vec3 slope, out double offset)
    {
        offset = Evaluate(default, out slope);
        Instruction[] steps = tape.Steps;
        return slope.IsFinite && double.IsFinite(offset) && steps.All(step => step.Op switch
        {
            Op.Constant or Op.Coordinate or Op.Negate or Op.Add or Op.Subtract => true,
            Op.Multiply => steps[step.A].Op == Op.Constant || steps[step.B].Op == Op.Constant,
            Op.Divide => steps[step.B].Op == Op.Constant,
            _ => false,
        });
    }

    /// <summary>Whether two formulas have the same steps.</summary>
    public bool IsSameAs(Expression other) => tape.Steps.AsSpan().SequenceEqual(other.tape.Steps);

    /// <summary>The formula with each step, its operands renumbered, replaced by what a function makes of it.</summary>
    /// <param name="emit">Gets the builder, the step's old index and the step. Returns its new index.</param>
    /// <param name="output">The old index of the step that is the result. By default, the last.</param>
    public Expression Rewritten(Func<TapeBuilder, int, Instruction, int> emit, int? output = null)
    {
        var builder = new TapeBuilder();
        int[] oldToNew = new int[(output + 1) ?? tape.Steps.Length];
        for (int i = 0; i < oldToNew.Length; i++)
            oldToNew[i] = emit(builder, i, tape.Steps[i].Renumbered(oldToNew));
        return new Expression(builder.Extract(oldToNew[^1]), Text);
    }

    /// <summary>The same formula, which messages quote by another text.</summary>
    public Expression Called(string text) => new(tape, text);

    /// <summary>The formula that ends at one of the steps.</summary>
    public Expression Part(int step) => Rewritten((builder, _, each) => builder.Emit(each), step);

    public override string ToString() => Text;

    private static Expression Combine(Op op, char symbol, Expression a, Expression b) => new(
        a.Rebuilt((builder, f) => [builder.Emit(op, f, builder.Import(b.tape)[^1])]),
        $"({a.Text}) {symbol} ({b.Text})");

    /// <summary>Plain interval arithmetic is exact unless a coordinate reaches the result along two paths.</summary>
    private static bool ReusesACoordinate(Instruction[] steps)
    {
        HashSet<int> used = [];
        return steps.Any(step => Enumerable.Range(0, step.Operands)
            .Any(k => steps[step[k]].Op != Op.Constant && !used.Add(step[k])));
    }

    /// <summary>
    /// A bound from above (direction 1) or below (-1), expanded about the point that makes it tightest. That point is a
    /// corner, and the bound exact, when the formula is monotone along every axis.
    /// </summary>
    private double Extreme(Box3 box, ReadOnlySpan<Interval> slopes, int direction)
    {
        Vec3 center = default;
        double excess = 0;
        for (int axis = 0; axis < 3; axis++)
        {
            (double fall, double rise) = direction > 0 ? slopes[axis] : -slopes[axis];
            double share = fall >= 0 ? 1 : rise <= 0 ? 0 : rise / (rise - fall), size = box.Size[axis];
            center = center.With(axis, share == 1 ? box.Max[axis] : box.Min[axis] + (share * size));
            excess += Math.Max(rise, 0) * (1 - share) * size;
        }

        return Evaluate(center) + (direction * excess);
    }

    private Tape Rebuilt(Func<TapeBuilder, int, int[]> outputsFrom)
    {
        var builder = new TapeBuilder();
        return builder.Extract(outputsFrom(builder, builder.Import(tape)[^1]));
    }
}
