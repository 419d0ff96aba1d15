namespace AgFem.Expressions;

/// <summary>
/// Collects the steps of formulas, and returns an index for each. Equal steps are shared, constants are folded, and
/// the zeros and ones that differentiation breeds are dropped. Idioms that hide a kink, such as asin(sin(x)), become
/// steps that show it.
/// </summary>
internal sealed class TapeBuilder
{
    private const int LargestIntegerPower = 64;

    /// <summary>How far into a product an idiom is looked for: enough for pitch * wave / (2 * pi).</summary>
    private const int DeepestFactor = 3;

    private readonly List<Instruction> steps = [];
    private readonly Dictionary<Instruction, int> stepToIndex = [];

    public Instruction this[int index] => steps[index];

    public int Constant(double value) => Intern(new Instruction(Op.Constant, Number: value + 0.0));

    public int Coordinate(int axis) => Intern(new Instruction(Op.Coordinate, Number: axis));

    public int Emit(Op op, int a, int b = 0, int c = 0) => Emit(new Instruction(op, a, b, c));

    public int Negate(int a) => Emit(Op.Negate, a);

    public int Square(int a) => Emit(Op.Square, a);

    public int Add(int a, int b) => Emit(Op.Add, a, b);

    public int Subtract(int a, int b) => Emit(Op.Subtract, a, b);

    public int Multiply(int a, int b) => Emit(Op.Multiply, a, b);

    public int Divide(int a, int b) => Emit(Op.Divide, a, b);

    public bool Is(int index, double value) => steps[index] is { Op: Op.Constant } step && step.Number == value;

    public int Emit(Instruction step)
    {
        bool constant = step.Operands > 0;
        for (int k = 0; k < step.Operands; k++)
            constant &= steps[step[k]].Op == Op.Constant;
        if (constant)
            return Constant(step.Apply(steps[step.A].Number, steps[step.B].Number, steps[step.C].Number));

        (int a, int b) = (step.A, step.B);
        return step.Op switch
        {
            Op.Negate when steps[a].Op == Op.Negate => steps[a].A,
            Op.Add when Is(a, 0) => b,
            Op.Add or Op.Subtract when Is(b, 0) => a,
            Op.Subtract when Is(a, 0) => Negate(b),
            Op.Multiply when Is(a, 0) || Is(b, 1) => a,
            Op.Multiply when Is(b, 0) || Is(a, 1) => b,
            Op.Multiply when a == b => Square(a),
            Op.Divide when Is(a, 0) || Is(b, 1) => a,
            Op.Power when steps[b].Op == Op.Constant => Power(a, steps[b].Number),
            Op.Min or Op.Max when a == b => a,
            Op.Select when b == step.C => b,
            Op.Select when steps[a].Op == Op.Constant => steps[a].Number < 0 ? b : step.C,
            Op.Sqrt when steps[a].Op == Op.Square => Emit(Op.Abs, steps[a].A),
            Op.Abs when steps[a].Op == Op.Wrap => Emit(Op.Fold, steps[a].A),
            Op.Square when UpToSign(a) is var even && even != a => Square(even),
            Op.Acos when steps[a].Op is Op.Cos or Op.Sin => ArccosineOfWave(steps[a]),
            Op.Asin when steps[a].Op is Op.Cos or Op.Sin => Subtract(Constant(Math.PI / 2), ArccosineOfWave(steps[a])),
            Op.Atan when steps[a].Op == Op.Tan =>
                Multiply(Constant(0.5), Emit(Op.Wrap, Multiply(Constant(2), steps[a].A))),
            Op.Atan2 when steps[a].Op == Op.Sin && steps[b] == steps[a] with { Op = Op.Cos } =>
                Emit(Op.Wrap, steps[a].A),
            Op.Add or Op.Multiply when a > b => Intern(step with { A = b, B = a }),
            _ => Intern(step),
        };
    }

    public int Power(int a, double exponent) => exponent switch
    {
        0 => Constant(1),
        0.5 => Emit(Op.Sqrt, a),
        1 => a,
        2 => Square(a),
        _ when !double.IsInteger(exponent) || Math.Abs(exponent) > LargestIntegerPower =>
            Intern(new Instruction(Op.Power, a, Constant(exponent))),
        < 0 => Divide(Constant(1), Power(a, -exponent)),
        _ => Emit(new Instruction(Op.IntegerPower, a, Number: exponent)),
    };

    /// <summary>Copies a tape in, and returns the index here of each of its steps.</summary>
    public int[] Import(Tape tape)
    {
        int[] oldToNew = new int[tape.Steps.Length];
        for (int i = 0; i < oldToNew.Length; i++)
            oldToNew[i] = Emit(tape.Steps[i].Renumbered(oldToNew));
        return oldToNew;
    }

    /// <summary>The tape of just those steps that the outputs need.</summary>
    public Tape Extract(params int[] outputs)
    {
        bool[] needed = new bool[outputs.Max() + 1];
        foreach (int output in outputs)
            needed[output] = true;
        for (int i = needed.Length - 1; i >= 0; i--)
        {
            for (int k = 0; needed[i] && k < steps[i].Operands; k++)
                needed[steps[i][k]] = true;
        }

        List<Instruction> kept = [];
        int[] oldToNew = new int[needed.Length];
        for (int i = 0; i < needed.Length; i++)
        {
            oldToNew[i] = kept.Count;
            if (needed[i])
                kept.Add(steps[i].Renumbered(oldToNew));
        }

        return new Tape([.. kept], [.. outputs.Select(output => oldToNew[output])]);
    }

    private int ArccosineOfWave(Instruction wave) =>
        Emit(Op.Fold, wave.Op == Op.Cos ? wave.A : Subtract(wave.A, Constant(Math.PI / 2)));

    /// <summary>A step of the same size, without a kink or a jump that only its sign has.</summary>
    private int UpToSign(int index, int depth = 0)
    {
        (Op op, int a, int b, _, _) = steps[index];
        return op switch
        {
            Op.Abs => a,
            Op.Wrap => Emit(Op.Fold, a),
            Op.Multiply or Op.Divide when depth < DeepestFactor =>
                Emit(op, UpToSign(a, depth + 1), UpToSign(b, depth + 1)),
            _ => index,
        };
    }

    private int Intern(Instruction step)
    {
        if (stepToIndex.TryAdd(step, steps.Count))
            steps.Add(step);
        return stepToIndex[step];
    }
}
