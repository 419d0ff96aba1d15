namespace AgFem.Expressions;

// Formulas that use the time t. Only once t is given a value can they be evaluated or bounded.
internal sealed partial class Expression
{
    /// <summary>The axis along which <see cref="Differentiation"/> gives a rate.</summary>
    public const int TimeAxis = 3;

    public bool UsesTime => Array.Exists(tape.Steps, step => step.Op == Op.Time);

    public static Expression ParseInTime(string text) => new Parser(text, knowsTime: true).ParseExpression();

    public Expression At(double time) => WithTime(tape, builder => builder.Constant(time));

    public Expression Rate() => new(Rebuilt((builder, f) => [builder.Derive(f, TimeAxis)]), $"d({Text})/dt");

    /// <summary>The largest parts that depend on time alone, each with x in the place of t.</summary>
    public IEnumerable<Expression> Signals()
    {
        Instruction[] steps = tape.Steps;
        bool[] usesTime = new bool[steps.Length], usesPlace = new bool[steps.Length];
        SortedSet<int> parts = [];
        foreach ((int i, Instruction step) in steps.Index())
        {
            int[] operands = [.. Enumerable.Range(0, step.Operands).Select(k => step[k])];
            usesTime[i] = step.Op == Op.Time || operands.Any(k => usesTime[k]);
            usesPlace[i] = step.Op == Op.Coordinate || operands.Any(k => usesPlace[k]);
            parts.UnionWith(usesPlace[i] ? operands : i == steps.Length - 1 ? [i] : []);
        }

        return parts.Where(i => usesTime[i] && !usesPlace[i])
            .Select(i => WithTime(new Tape(steps[..(i + 1)], [i]), builder => builder.Coordinate(0)));
    }

    private Expression WithTime(Tape source, Func<TapeBuilder, int> time)
    {
        var builder = new TapeBuilder();
        int[] oldToNew = new int[source.Steps.Length];
        foreach ((int i, Instruction step) in source.Steps.Index())
            oldToNew[i] = step.Op == Op.Time ? time(builder) : builder.Emit(step.Renumbered(oldToNew));
        return new Expression(builder.Extract(oldToNew[^1]), Text);
    }
}
