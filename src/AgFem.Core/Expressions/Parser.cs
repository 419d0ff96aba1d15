using AgFem.Text;

namespace AgFem.Expressions;

/// <summary>
/// Reads expressions and conditions. From loosest to tightest: or, and, not, comparisons, sums, products, signs,
/// powers. One grammar serves both, because an opening parenthesis does not tell which of the two follows.
/// </summary>
internal sealed class Parser(string text, bool knowsTime = false)
{
    private const int DeepestNesting = 100;
    private const int MostComparisons = 256;

    private readonly Lexer lexer = new(text);
    private readonly TapeBuilder builder = new();
    private int depth;
    private int comparisons;

    public Expression ParseExpression() => Finish(NumberOf(Whole()));

    public Condition ParseCondition() => ConditionOf(Whole());

    private Term Whole()
    {
        if (lexer.Token == Lexer.End)
            throw lexer.Error("it is empty.");
        Term term = Disjunction();
        return lexer.Token == Lexer.End ? term : throw Unexpected("an operator");
    }

    private Term Disjunction() => Joined("or", Conjunction, parts => new AnyOf(parts));

    private Term Conjunction() => Joined("and", Negation, parts => new AllOf(parts));

    private Term Joined(string word, Func<Term> part, Func<Condition[], Condition> join)
    {
        Term first = part();
        if (lexer.Token != word)
            return first;
        List<Condition> parts = [ConditionOf(first)];
        while (lexer.Accept(word))
            parts.Add(ConditionOf(part()));
        return new Term(Condition: join([.. parts]));
    }

    private Term Negation() =>
        lexer.Accept("not") ? new Term(Condition: new Not(ConditionOf(Nested(Negation)))) : Comparison();

    private Term Comparison()
    {
        Term left = Sum();
        List<Condition> chain = [];
        while (lexer.Token is "<" or "<=" or ">" or ">=" or "==" or "!=")
        {
            string symbol = lexer.Token;
            if (++comparisons > MostComparisons)
                throw lexer.Error($"it has more than {MostComparisons} comparisons.");
            lexer.Advance();
            Term right = Sum();
            chain.Add(Compare(symbol, NumberOf(left), NumberOf(right)));
            left = right;
        }

        return chain.Count == 0 ? left : new Term(Condition: chain.Count == 1 ? chain[0] : new AllOf([.. chain]));
    }

    private Condition Compare(string symbol, int left, int right) => symbol switch
    {
        "<" or "<=" => new Below(Finish(builder.Subtract(left, right)), symbol == "<="),
        ">" or ">=" => new Below(Finish(builder.Subtract(right, left)), symbol == ">="),
        "==" => new AllOf([Compare("<=", left, right), Compare(">=", left, right)]),
        _ => new Not(Compare("==", left, right)),
    };

    private Term Sum() => LeftToRight(Product, ("+", Op.Add), ("-", Op.Subtract));

    private Term Product() => LeftToRight(Signed, ("*", Op.Multiply), ("/", Op.Divide));

    private Term LeftToRight(Func<Term> operand, (string Symbol, Op Op) one, (string Symbol, Op Op) other)
    {
        Term left = operand();
        while (lexer.Token == one.Symbol || lexer.Token == other.Symbol)
        {
            Op op = lexer.Token == one.Symbol ? one.Op : other.Op;
            lexer.Advance();
            left = new Term(builder.Emit(op, NumberOf(left), NumberOf(operand())));
        }

        return left;
    }

    private Term Signed() =>
        lexer.Accept("-") ? new Term(builder.Negate(NumberOf(Nested(Signed))))
        : lexer.Accept("+") ? new Term(NumberOf(Nested(Signed)))
        : Power();

    private Term Power()
    {
        Term term = Atom();
        if (lexer.Accept("^"))
            return new Term(builder.Emit(Op.Power, NumberOf(term), NumberOf(Nested(Signed))));
        int exponent = lexer.Accept("²") ? 2 : lexer.Accept("³") ? 3 : 1;
        return exponent == 1 ? term : new Term(builder.Emit(Op.Power, NumberOf(term), builder.Constant(exponent)));
    }

    private Term Atom()
    {
        double value = lexer.Value;
        if (lexer.Accept(Lexer.Number))
            return new Term(builder.Constant(value));
        if (lexer.AtName)
            return new Term(Call());
        if (!lexer.Accept("("))
            throw lexer.Error($"expected a number, a name or '(', but found {lexer.Shown}.");
        Term inner = Nested(Disjunction);
        return lexer.Accept(")") ? inner : throw Unexpected("')'");
    }

    private int Call()
    {
        (string name, int start) = (lexer.Token, lexer.Position);
        if (name == "t" && !knowsTime)
            throw lexer.Error("the time t can be used only in the data of a transient analysis.");
        if (lexer.Accept("t"))
            return builder.Emit(new Instruction(Op.Time, Number: double.NaN));
        if (!Functions.ByName.TryGetValue(name, out Functions.Function? function))
            throw lexer.Error($"{lexer.Shown} is not a known name. {Names.Suggest(name, Functions.ByName.Keys)}");
        lexer.Advance();
        if (function.Most == 0)
            return function.Emit(builder, []);
        if (!lexer.Accept("("))
            throw lexer.Error($"{name} needs its argument in parentheses, as in {name}(x).", start);

        List<int> arguments = [];
        int? decimalComma = null;
        do
        {
            arguments.Add(NumberOf(Nested(Disjunction)));
            decimalComma ??= lexer.AtDecimalComma ? lexer.Position : null;
        }
        while (lexer.Accept(","));

        if (!lexer.Accept(")"))
            throw Unexpected("')'");

        // max(x, 0,5) could be read either way, so it is refused too.
        if (decimalComma is int comma && arguments.Count > function.Fewest)
            throw lexer.DecimalCommaError(comma);
        if (arguments.Count < function.Fewest || arguments.Count > function.Most)
        {
            string wanted = function.Most == 1 ? "one argument"
                : function.Most == function.Fewest ? $"{function.Most} arguments"
                : $"{function.Fewest} or {(function.Most == Functions.AnyNumber ? "more" : function.Most)} arguments";
            throw lexer.Error($"{name} takes {wanted}, not {arguments.Count}.", start);
        }

        return function.Emit(builder, arguments);
    }

    private Term Nested(Func<Term> parse)
    {
        if (++depth > DeepestNesting)
            throw lexer.Error($"it is nested more than {DeepestNesting} levels deep.");
        Term term = parse();
        depth--;
        return term;
    }

    private InputException Unexpected(string wanted) =>
        lexer.AtDecimalComma ? lexer.DecimalCommaError(lexer.Position)
        : lexer.AtName || lexer.Token is Lexer.Number or "("
            ? lexer.Error($"an operator is missing before {lexer.Shown}. Write products with '*', as in 2*x.")
            : lexer.Error($"expected {wanted}, but found {lexer.Shown}.");

    private int NumberOf(Term term) => term.Condition is null
        ? term.Step
        : throw lexer.Error("a comparison stands where a number is needed. For a jump, write step(x - 1).", 0);

    private Condition ConditionOf(Term term) => term.Condition ?? throw (lexer.AtDecimalComma
        ? lexer.DecimalCommaError(lexer.Position)
        : lexer.Error("a number stands where a comparison, such as x > 0, is needed.", 0));

    private Expression Finish(int step) => new(builder.Extract(step), text.Trim());

    /// <summary>What a piece of the text means: a condition, or else the step that computes a number.</summary>
    private readonly record struct Term(int Step = 0, Condition? Condition = null);
}
