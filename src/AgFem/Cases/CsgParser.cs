using AgFem.Text;

namespace AgFem.Cases;

/// <summary>
/// Reads an expression such as <c>(block + boss) - bore</c>. "&amp;" binds tighter than "+" and "-", which go from left
/// to right. Only parentheses recurse, and a run of one operator becomes a balanced tree.
/// </summary>
internal sealed class CsgParser(CaseValue source, ShapeReader shapes)
{
    private readonly string text = source.Text("an expression of shapes, such as \"plate - hole\"");
    private (string Name, int Dimension)? first;
    private int at;

    public Shape Parse()
    {
        Shape shape = Sum(0);
        return Peek() == '\0' ? shape : throw Unexpected("+, - or &");
    }

    private static bool IsOperator(char c) => c is '+' or '-' or '&' or '(' or ')';

    private static Shape Balanced(ReadOnlySpan<Shape> run, Func<Shape, Shape, Shape> join) =>
        run.Length == 1
            ? run[0]
            : join(Balanced(run[..(run.Length / 2)], join), Balanced(run[(run.Length / 2)..], join));

    private Shape Sum(int depth)
    {
        Shape sum = Product(depth, out _);
        for (char sign; (sign = Peek()) is '+' or '-';)
        {
            List<Shape> run = [];
            while (Peek() == sign)
            {
                at++;
                run.Add(Product(depth, out bool isIntersection));
                if (isIntersection)
                {
                    shapes.Note(
                        $"{source.Key}: & binds tighter than {sign}, so a {sign} b & c is read as a {sign} (b & c). "
                        + "Add parentheses to say which you mean.");
                }
            }

            Shape term = source.Checked(() => Balanced([.. run], (a, b) => a + b));
            sum = source.Checked(() => sign == '+' ? sum + term : sum - term);
        }

        return sum;
    }

    private Shape Product(int depth, out bool isIntersection)
    {
        List<Shape> run = [Operand(depth)];
        while (Peek() == '&')
        {
            at++;
            run.Add(Operand(depth));
        }

        isIntersection = run.Count > 1;
        return source.Checked(() => Balanced([.. run], (a, b) => a & b));
    }

    private Shape Operand(int depth)
    {
        if (Peek() != '(')
            return Peek() == '\0' || IsOperator(Peek()) ? throw Unexpected("a shape's name or (") : Named();
        if (depth >= Limits.Nesting)
            throw source.Error(
                $"Parentheses are nested over {Limits.Nesting} deep. A chain such as a + b + c needs none.");
        at++;
        Shape inner = Sum(depth + 1);
        if (Peek() != ')')
            throw Unexpected("+, -, & or )");
        at++;
        return inner;
    }

    /// <summary>The longest name that is defined, so that "end-cap" may be one name, or else a difference.</summary>
    private Shape Named()
    {
        for (int end = Math.Min(at + shapes.LongestName, text.Length); end > at; end--)
        {
            bool endsAWord = end == text.Length || text[end] == ' ' || text[end] == '\n' || IsOperator(text[end]);
            if (endsAWord && shapes.Find(text[at..end], source) is { } shape)
            {
                (string Name, int Dimension) other = first ??= (text[at..end], shape.Dimension);
                if (other.Dimension != shape.Dimension)
                {
                    throw shapes.Error(
                        text[at..end],
                        $"This shape is {shape.Dimension}D, but {Names.Quote(other.Name)} is {other.Dimension}D. "
                        + "Give all vectors the same dimension.");
                }

                at = end;
                return shape;
            }
        }

        string word = string.Concat(text.Skip(at).TakeWhile(c => !char.IsWhiteSpace(c) && !IsOperator(c)));
        throw source.Error(
            $"There is no shape {Names.Quote(word)} under [shapes]. "
            + (word.Any("|*/\\,^".Contains)
                ? "The operators are + for union, - for difference and & for intersection."
                : Names.Suggest(word, shapes.ShapeNames)));
    }

    private char Peek()
    {
        while (at < text.Length && char.IsWhiteSpace(text[at]))
            at++;
        return at == text.Length ? '\0' : text[at] == '\0' ? '?' : text[at];
    }

    private CaseException Unexpected(string expected) => source.Error(
        $"Expected {expected}, but found {(at < text.Length ? Names.Quote(text[at..]) : "the end")} at character "
        + $"{at + 1}.");
}
