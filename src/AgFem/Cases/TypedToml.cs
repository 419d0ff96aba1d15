using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace AgFem.Cases;

/// <summary>
/// Rewrites TOML as people type it into strict TOML, line for line, where it has one meaning. Comments go, typographic
/// characters become plain ones, a path keeps its backslashes, and every bare value is quoted, which leaves
/// <c>.5</c>, <c>True</c> and <c>box</c> to the reader of the key.
/// </summary>
internal sealed partial class TypedToml(string text)
{
    private readonly StringBuilder strict = new(text.Length);
    private readonly Stack<char> open = new();
    private int at;
    private bool inValue;
    private bool isPath;

    public static string ToStrict(string text) => new TypedToml(text).Rewrite();

    /// <summary>What a word processor, or a copy from a web page, made of a space, a minus or a quote.</summary>
    public static char Plain(char c) => c switch
    {
        '\u2212' or '\u2010' or '\u2011' or '\u2013' => '-',
        '\u201C' or '\u201D' or '\u201E' => '"',
        '\u2018' or '\u2019' => '\'',
        '\u200B' => ' ',
        _ => c != '\n' && char.IsWhiteSpace(c) ? ' ' : c,
    };

    /// <summary>The decimal form of an integer such as 0x10, 0o20 or 0b1_0000, or null for any other text.</summary>
    public static string? InDecimal(string value)
    {
        if (!PrefixedInteger().IsMatch(value))
            return null;
        int radix = char.ToLowerInvariant(value[1]) switch { 'x' => 16, 'o' => 8, _ => 2 };
        double number = value[2..].Where(digit => digit != '_')
            .Aggregate(0.0, (sum, digit) => (sum * radix) + Convert.ToInt32($"{digit}", 16));
        return number.ToString("R", CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(@"^0(x[0-9a-f](_?[0-9a-f])*|o[0-7](_?[0-7])*|b[01](_?[01])*)\z", RegexOptions.IgnoreCase)]
    private static partial Regex PrefixedInteger();

    [GeneratedRegex("""\bfile["']?\s*$""", RegexOptions.IgnoreCase | RegexOptions.RightToLeft)]
    private static partial Regex PathKey();

    [GeneratedRegex("""\G\\(\\|"(?![ \t]*([,}\n#]|$))|u[0-9a-fA-F]{4})""")]
    private static partial Regex EscapeInPath();

    private CaseException Fault(int offset, string message) => new(text.AsSpan(0, offset).Count('\n') + 1, "", message);

    private string Rewrite()
    {
        while (at < text.Length)
        {
            char c = Plain(text[at]);
            if (c == '#')
                at = text.IndexOf('\n', at) is >= 0 and int end ? end : text.Length;
            else if (c is '"' or '\'')
                CopyString(c);
            else if (inValue && c is not (' ' or '\n' or '[' or ']' or '{' or '}' or ','))
                QuoteBareValue();
            else if (char.IsLetterOrDigit(c) || c is '_' or '-')
                CopyBareKey();
            else
                CopyPunctuation(c);
        }

        return strict.Append('\n').ToString();
    }

    private void CopyPunctuation(char c)
    {
        switch (c)
        {
            case '=':
                isPath = PathKey().IsMatch(text.AsSpan(Math.Max(at - 64, 0)..at));
                inValue = true;
                break;
            case '[' or '{' when inValue:
                open.Push(c);
                inValue = c == '[';
                if (open.Count > 32)
                    throw Fault(at, "Brackets are nested too deeply.");
                break;
            case ']' or '}' when open.Count > 0:
                open.Pop();
                inValue = true;
                break;
            case ',' when open.Count > 0:
                inValue = open.Peek() == '[';
                break;
            case '\n' when open.Count == 0:
                inValue = false;
                break;
        }

        strict.Append(c);
        at++;
    }

    private void CopyString(char quote)
    {
        int start = at;
        bool isTypographic = text[at] != quote;
        string fence = new(quote, text.AsSpan(at).StartsWith([quote, quote, quote]) ? 3 : 1);
        strict.Append(fence);
        for (at += fence.Length; at < text.Length && (fence.Length == 3 || text[at] != '\n');)
        {
            char c = text[at];
            if (text.AsSpan(at).StartsWith(fence) || (isTypographic && Plain(c) == quote))
            {
                strict.Append(fence);
                at += fence.Length;
                return;
            }

            strict.Append(c);
            bool keepsItself = isPath && c == '\\' && !EscapeInPath().IsMatch(text, at);
            at++;
            if (c == '\\' && quote == '"' && at < text.Length)
                strict.Append(keepsItself ? '\\' : text[at++]);
        }

        throw Fault(start, $"A quote is not closed. End the text with {fence}.");
    }

    /// <summary>TOML wants quotes around a name such as Träger.</summary>
    private void CopyBareKey()
    {
        int start = at++;
        while (at < text.Length && (char.IsLetterOrDigit(text[at]) || text[at] is '_' or '-'))
            at++;
        string key = text[start..at];
        strict.Append(Ascii.IsValid(key) ? key : $"\"{key}\"");
    }

    private void QuoteBareValue()
    {
        int start = at;
        for (int depth = 0; at < text.Length && text[at] is not ('\n' or '#'); at++)
        {
            depth += text[at] == '(' ? 1 : text[at] == ')' ? -1 : 0;
            if (open.Count > 0 && (text[at] is ']' or '}' || (text[at] == ',' && depth <= 0)))
                break;
        }

        string value = text[start..at].TrimEnd();

        // "[1 -2]" lacks a comma; read as an expression it would be one number.
        if (open.TryPeek(out char bracket) && bracket == '[' && value.Any(c => Plain(c) == ' '))
            strict.Append(value);
        else
            strict.Append('"').Append(value.Replace("\\", "\\\\").Replace("\"", "\\\"")).Append('"');
    }
}
