using AgFem.Numerics;

namespace AgFem.Expressions;

/// <summary>
/// What a Gauss rule may miss of a formula on a box. A peak, a front or a pole needs a step whose operand sweeps over
/// more than its function's own scale, so bounds show it however narrow it is. Kinks are left to the cutter.
/// </summary>
internal readonly struct Sharpness
{
    /// <summary>
    /// A step's sweep is measured so that eight points integrate a sweep of 1 to seven digits, as they do exp(-3 x^2)
    /// and 1 / (1 + x^2) on [-1, 1]. That is the eighth power of the sweep over this.
    /// </summary>
    private const double HopelessSweep = 7.5;

    /// <summary>A sweep of 1, in radians or factors of e.</summary>
    private const double ExponentScale = 3;

    /// <summary>Lower powers are integrated as the polynomials that they are.</summary>
    private const int LeastSteepPower = 5;

    private readonly Expression formula;
    private readonly Box3 box;
    private readonly Interval[] ranges;

    public Sharpness(Expression formula, Box3 box) =>
        (this.formula, this.box, ranges) = (formula.Continued, box, formula.Continued.BoundSteps(box));

    public Interval Range => ranges[^1];

    /// <summary>The mean error of a rule of so many points along each axis.</summary>
    /// <param name="points">Those of the rule.</param>
    /// <param name="leastSweep">Steps that sweep over less count as exact.</param>
    public double Error(int points, double leastSweep = 0) => Propagate(points, leastSweep).Error;

    /// <summary>The axis across which halving does most for the step that causes the error.</summary>
    public int BestAxis(int points)
    {
        Instruction culprit = formula.Steps[Propagate(points, 0).Step];
        (int Axis, double Left) best = (box.Size.LargestAxis, double.PositiveInfinity);
        for (int axis = 0; axis < 3; axis++)
        {
            if (box.Size[axis] == 0)
                continue;
            double place = box.Min[axis] + (Box3.OffCenter * box.Size[axis]);
            Interval[] slice = formula.BoundSteps(new Box3(box.Min.With(axis, place), box.Max.With(axis, place)));
            double left = (culprit.Op == Op.Divide ? 0 : slice[culprit.A].Width)
                + (culprit.Operands > 1 ? slice[culprit.B].Width : 0);
            best = left < best.Left ? (axis, left) : best;
        }

        return best.Axis;
    }

    private static double Times(double a, double b) => a == 0 || b == 0 ? 0 : a * b;

    private static double Over(double width, double distance) =>
        width == 0 ? 0 : distance > 0 && double.IsFinite(width) ? width / distance : double.PositiveInfinity;

    /// <summary>How far the operand moves, over its distance from the function's nearest singularity.</summary>
    private static double SweepOf(Instruction step, Interval a, Interval b, Interval result) => step.Op switch
    {
        Op.Exp or Op.Sin or Op.Cos or Op.Sinh or Op.Cosh => a.Width / ExponentScale,
        Op.IntegerPower when step.Number >= LeastSteepPower =>
            step.Number * Over(a.Width, a.Abs().High) / ExponentScale,
        Op.Divide => Over(b.Width, b.Abs().Low),
        Op.Sqrt or Op.Cbrt or Op.Log => Over(a.Width, a.Abs().Low),
        Op.Power => Times(Over(a.Width, a.Abs().Low), Math.Max(1, b.Abs().High / ExponentScale))
            + (Times(b.Width, Math.Abs(Math.Log(a.Abs().High))) / ExponentScale),
        Op.Tanh or Op.Atan or Op.Asinh => Over(a.Width, double.Hypot(a.Abs().Low, 1)),
        Op.Tan => Over(result.Width, double.Hypot(result.Abs().Low, 1)),
        Op.Asin or Op.Acos or Op.Atanh => Over(a.Width, 1 - a.Abs().High),
        Op.Acosh => Over(a.Width, a.Low - 1),
        Op.Atan2 => Over(double.Hypot(a.Width, b.Width) / 2, double.Hypot(a.Abs().Low, b.Abs().Low)),
        _ => 0,
    };

    /// <summary>The error that reaches the result, and the step at which most of it arises.</summary>
    private (double Error, int Step) Propagate(int points, double leastSweep)
    {
        Instruction[] steps = formula.Steps;
        var errors = new (double Error, int Step)[steps.Length];
        for (int i = 0; i < steps.Length; i++)
        {
            Instruction step = steps[i];
            double width = ranges[i].Width, sum = 0, largest = 0;
            int source = i;
            if (step.Operands == 0 || width == 0)
                continue;
            for (int k = 0; k < step.Operands; k++)
            {
                (double error, int from) = errors[step[k]];
                double passed = error == 0 ? 0 : Math.Min(Times(error, Gain(i, k)), width);
                sum += passed;
                (largest, source) = passed > largest ? (passed, from) : (largest, source);
            }

            double sweep = SweepOf(step, ranges[step.A], ranges[step.B], ranges[i]);
            double own = sweep <= leastSweep
                ? 0
                : Times(width, Instruction.IntegerPower(Math.Min(sweep / HopelessSweep, 1), points));
            errors[i] = (Math.Min(sum + own, width), own > largest ? i : source);
        }

        return errors[^1];
    }

    /// <summary>About how much a step changes with one of its operands.</summary>
    private double Gain(int index, int operand)
    {
        Instruction step = formula.Steps[index];
        Interval a = ranges[step.A], b = ranges[step.B];
        return step.Op switch
        {
            Op.Negate or Op.Add or Op.Subtract or Op.Abs or Op.Wrap or Op.Fold => 1,
            Op.Min or Op.Max => ((operand == 0) == (step.Op == Op.Min) ? a.Low <= b.High : b.Low <= a.High) ? 1 : 0,
            Op.Select => (operand == 1 && a.Low < 0) || (operand == 2 && a.High >= 0) ? 1 : 0,
            Op.Multiply => (operand == 0 ? b : a).Abs().High,
            Op.Divide => Over(operand == 0 ? 1 : ranges[index].Abs().High, b.Abs().Low),
            _ => Over(ranges[index].Width, Math.Min(ranges[step[operand]].Width, double.MaxValue)),
        };
    }
}
