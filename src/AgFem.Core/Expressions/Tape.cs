using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AgFem.Numerics;

namespace AgFem.Expressions;

/// <summary>
/// Formulas as a flat list of steps, each after its operands. Every pass over it is a loop, so no length of formula
/// can overflow the stack. With one output, that output is the last step.
/// </summary>
[SkipLocalsInit]
internal sealed class Tape(Instruction[] steps, int[] outputs)
{
    private const int MostOnStack = 512;

    /// <summary>The intermediate values of a batch should stay in the first-level cache.</summary>
    private const int BatchDoubles = 4096;

    /// <summary>Stands for a move that changes every step. The sets of axes come before it.</summary>
    private const int AllSteps = 8;

    [ThreadStatic]
    private static LastCall? lastCall;

    private readonly PointStep[]?[] stepsAfterMove = new PointStep[AllSteps + 1][];

    public Instruction[] Steps => steps;

    /// <summary>
    /// The first output, and the next three where the tape has them. The cutter moves along lines, so only the steps
    /// that depend on a coordinate which has changed since the thread's last call are run.
    /// </summary>
    public double Evaluate(Vec3 point, out Vec3 others)
    {
        LastCall last = lastCall ??= new LastCall();
        int moved = AllSteps;
        if (last.Tape == this)
            moved = Moved(
                point.X, last.Point.X) | (Moved(point.Y, last.Point.Y) << 1) | (Moved(point.Z, last.Point.Z) << 2);
        else if (last.Values.Length < steps.Length + 3)
            last.Values = new double[steps.Length + 3];
        (last.Tape, last.Point) = (this, point);

        double[] values = last.Values;
        (values[steps.Length], values[steps.Length + 1], values[steps.Length + 2]) = point;
        Run(stepsAfterMove[moved] ??= StepsThatDependOn(moved), ref values[0]);
        others = outputs is [_, int x, int y, int z] ? new Vec3(values[x], values[y], values[z]) : default;
        return values[outputs[0]];
    }

    public void Bound(in Box3 box, Span<Interval> bounds)
    {
        Span<Interval> ranges =
            steps.Length <= MostOnStack ? stackalloc Interval[MostOnStack] : new Interval[steps.Length];
        BoundSteps(box, ranges);
        for (int k = 0; k < outputs.Length; k++)
            bounds[k] = ranges[outputs[k]];
    }

    /// <summary>The range of every step on a box.</summary>
    public void BoundSteps(in Box3 box, Span<Interval> ranges)
    {
        ranges[0] = default;
        for (int i = 0; i < steps.Length; i++)
        {
            ref readonly Instruction step = ref steps[i];
            ranges[i] = step.Op == Op.Coordinate
                ? new Interval(box.Min[(int)step.Number], box.Max[(int)step.Number])
                : IntervalRules.Apply(step, ranges[step.A], ranges[step.B], ranges[step.C]);
        }
    }

    /// <summary>Runs each step over a row of points at once, so that decoding it is paid once a row.</summary>
    public void Evaluate(ReadOnlySpan<double> points, int dimension, Span<double> values)
    {
        int lanes = Vector<double>.Count, count = points.Length / dimension;
        int widest = Math.Clamp(BatchDoubles / steps.Length, 32, 256) / lanes * lanes;
        double[] rows = ArrayPool<double>.Shared.Rent(widest * steps.Length);
        for (int first = 0; first < count; first += widest)
        {
            int used = Math.Min(widest, count - first), width = (used + lanes - 1) / lanes * lanes;
            Span<double> Row(int step) => rows.AsSpan(step * width, width);
            for (int i = 0; i < steps.Length; i++)
            {
                Instruction step = steps[i];
                Span<double> row = Row(i);
                if (step.Op != Op.Coordinate)
                    ApplyToRow(step, Row(step.A), Row(step.B), Row(step.C), row);
                else if (step.Number >= dimension)
                    row.Clear();
                else
                    Gather(points[((first * dimension) + (int)step.Number)..], dimension, used, row);
            }

            Row(outputs[0])[..used].CopyTo(values[first..]);
        }

        ArrayPool<double>.Shared.Return(rows);
    }

    private static int Moved(double a, double b) =>
        BitConverter.DoubleToInt64Bits(a) == BitConverter.DoubleToInt64Bits(b) ? 0 : 1;

    private PointStep[] StepsThatDependOn(int axes)
    {
        bool[] depends = new bool[steps.Length];
        foreach ((int i, Instruction step) in steps.Index())
        {
            depends[i] = axes == AllSteps || (step.Op == Op.Coordinate && ((axes >> (int)step.Number) & 1) != 0);
            for (int k = 0; k < step.Operands; k++)
                depends[i] |= depends[step[k]];
        }

        // The derivative of a sine brings the cosine of the same angle, and the two together cost little more than one.
        Dictionary<(Op Op, int Angle), int> waves = steps.Index().Where(at => at.Item.Op is Op.Sin or Op.Cos)
            .DistinctBy(at => (at.Item.Op, at.Item.A)).ToDictionary(at => (at.Item.Op, at.Item.A), at => at.Index);
        List<PointStep> some = [];
        foreach ((int i, Instruction step) in steps.Index().Where(at => depends[at.Index]))
        {
            if (step.Op == Op.Coordinate)
                some.Add(new(i, step with { A = steps.Length + (int)step.Number }));
            else if (step.Op is not (Op.Sin or Op.Cos) || waves[(step.Op, step.A)] != i
                || !waves.TryGetValue((step.Op == Op.Sin ? Op.Cos : Op.Sin, step.A), out int twin))
                some.Add(new(i, step));
            else if (twin > i)
                some.Add(new(step.Op == Op.Sin ? i : twin, step, step.Op == Op.Sin ? twin : i));
        }

        return [.. some];
    }

    /// <summary>The commonest steps are tried first, which is faster than a jump that cannot be predicted.</summary>
    private static void Run(PointStep[] some, ref double values)
    {
        foreach (ref readonly PointStep each in some.AsSpan())
        {
            (Op op, double a) = (each.Step.Op, Unsafe.Add(ref values, each.Step.A));
            double b = Unsafe.Add(ref values, each.Step.B);
            ref double result = ref Unsafe.Add(ref values, each.Target);
            if (op == Op.Multiply)
                result = a * b;
            else if (op == Op.Add)
                result = a + b;
            else if (op == Op.Coordinate)
                result = a;
            else if (each.Cosine >= 0)
                (result, Unsafe.Add(ref values, each.Cosine)) = Math.SinCos(a);
            else
                result = each.Step.Apply(a, b, Unsafe.Add(ref values, each.Step.C));
        }
    }

    private static void Gather(ReadOnlySpan<double> source, int stride, int count, Span<double> row)
    {
        for (int i = 0; i < count; i++)
            row[i] = source[i * stride];
        row[count..].Fill(row[0]);
    }

    private static void ApplyToRow(
        Instruction step, Span<double> a, Span<double> b, Span<double> c, Span<double> result)
    {
        Span<Vector<double>> u = MemoryMarshal.Cast<double, Vector<double>>(a);
        Span<Vector<double>> v = MemoryMarshal.Cast<double, Vector<double>>(b);
        Span<Vector<double>> w = MemoryMarshal.Cast<double, Vector<double>>(result);
        switch (step.Op)
        {
            case Op.Constant:
                result.Fill(step.Number);
                break;
            case Op.Negate:
                for (int i = 0; i < w.Length; i++)
                    w[i] = -u[i];
                break;
            case Op.Square:
                for (int i = 0; i < w.Length; i++)
                    w[i] = u[i] * u[i];
                break;
            case Op.Add:
                for (int i = 0; i < w.Length; i++)
                    w[i] = u[i] + v[i];
                break;
            case Op.Subtract:
                for (int i = 0; i < w.Length; i++)
                    w[i] = u[i] - v[i];
                break;
            case Op.Multiply:
                for (int i = 0; i < w.Length; i++)
                    w[i] = u[i] * v[i];
                break;
            case Op.Divide:
                for (int i = 0; i < w.Length; i++)
                    w[i] = u[i] / v[i];
                break;
            case Op.Sqrt:
                for (int i = 0; i < w.Length; i++)
                    w[i] = Vector.SquareRoot(u[i]);
                break;
            case Op.Sin:
                for (int i = 0; i < w.Length; i++)
                    w[i] = Vector.Sin(u[i]);
                break;
            case Op.Cos:
                for (int i = 0; i < w.Length; i++)
                    w[i] = Vector.Cos(u[i]);
                break;
            case Op.Exp:
                for (int i = 0; i < w.Length; i++)
                    w[i] = Vector.Exp(u[i]);
                break;
            default:
                for (int i = 0; i < result.Length; i++)
                    result[i] = step.Apply(a[i], b[i], c[i]);
                break;
        }
    }

    /// <summary>A step and where its value goes. With a place for the cosine, it gives the sine too.</summary>
    private readonly struct PointStep(int target, Instruction step, int cosine = -1)
    {
        public readonly Instruction Step = step;
        public readonly int Target = target, Cosine = cosine;
    }

    /// <summary>The values of all steps, and then the coordinates, where a thread evaluated last.</summary>
    private sealed class LastCall
    {
        public Tape? Tape { get; set; }

        public Vec3 Point { get; set; }

        public double[] Values { get; set; } = [];
    }
}
