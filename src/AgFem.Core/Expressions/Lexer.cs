using System.Globalization;
using AgFem.Text;

namespace AgFem.Expressions;

/// <summary>Splits an expression into numbers, lower-case names and symbols, each in one spelling.</summary>
internal sealed class Lexer
{
    public const string Number = "<number>";
    public const string End = "";

    private const int LongestText = 100_000;

    // Longer spellings come first. The typographic ones arrive when a formula is pasted from a document.
    private static readonly (string Typed, string Meant)[] Spellings =
    [
        ("**", "^"), ("<=", "<="), (">=", ">="), ("==", "=="), ("!=", "!="), ("&&", "and"), ("||", "or"),
        ("&", "and"), ("|", "or"), ("!", "not"), ("=", "=="), ("≤", "<="), ("≥", ">="), ("≠", "!="),
        ("−", "-"), ("–", "-"), ("×", "*"), ("·", "*"), ("⋅", "*"), ("÷", "/"), ("π", "pi"),
    ];

    private readonly string text;
    private int next;

    public Lexer(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        this.text = text;
        if (text.Length > LongestText)
            throw Error($"it has {text.Length} characters, and the limit is {LongestText}.");
        Advance();
    }

    public string Token { get; private set; } = End;

    /// <summary>The value of the token, when it is a number.</summary>
    public double Value { get; private set; }

    public int Position { get; private set; }

    public bool AtName => Token != End && char.IsLetter(Token[0]);

    /// <summary>Whether the token is a comma with digits hard against both sides.</summary>
    public bool AtDecimalComma =>
        Token == "," && Position > 0 && IsDigit(Position - 1) && IsDigit(Position + 1);

    /// <summary>The token as it was typed, for messages.</summary>
    public string Shown => Token == End ? "the end" : Names.Quote(text[Position..next]);

    public bool Accept(string token)
    {
        if (Token != token)
            return false;
        Advance();
        return true;
    }

    public void Advance()
    {
        Skip(c => char.IsWhiteSpace(c) || c is '\uFEFF' or '\u200B');
        Position = next;
        Token = next == text.Length ? End
            : IsDigit(next) || (text[next] == '.' && IsDigit(next + 1)) ? ReadNumber()
            : char.IsLetter(text[next]) && text[next] != 'π' ? ReadName()
            : ReadSymbol();
    }

    public InputException Error(string cause, int? position = null)
    {
        int at = position ?? Position;
        string place = at > 0 && at < text.Length ? $" at character {at + 1}" : "";
        return new InputException($"Cannot read the expression {Names.Quote(text)}{place}: {cause}");
    }

    public InputException DecimalCommaError(int position) => Error(
        "this looks like a decimal comma. Write numbers with a decimal point and no thousands separator, "
        + "and put a space after a comma that separates arguments.",
        position);

    private string ReadNumber()
    {
        Skip(c => char.IsAsciiDigit(c) || c == '.');
        if (next < text.Length && text[next] is 'e' or 'E' or 'd' or 'D')
        {
            int digits = next + 1 < text.Length && text[next + 1] is '+' or '-' or '−' ? next + 2 : next + 1;
            next = IsDigit(digits) ? digits : next;
            Skip(char.IsAsciiDigit);
        }

        string typed = text[Position..next], plain = typed.ToLowerInvariant().Replace('d', 'e').Replace('−', '-');
        if (!double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
            throw Error($"{Names.Quote(typed)} is not a number.");
        Value = double.IsFinite(value) ? value : throw Error($"{Names.Quote(typed)} is too large.");
        return Number;
    }

    private string ReadName()
    {
        Skip(c => char.IsLetterOrDigit(c) || c == '_');
        return text[Position..next].ToLowerInvariant();
    }

    private string ReadSymbol()
    {
        foreach ((string typed, string meant) in Spellings)
        {
            if (text.AsSpan(next).StartsWith(typed))
            {
                next += typed.Length;
                return meant;
            }
        }

        return text[next++].ToString();
    }

    private bool IsDigit(int index) => index < text.Length && char.IsAsciiDigit(text[index]);

    private void Skip(Func<char, bool> belongs)
    {
        while (next < text.Length && belongs(text[next]))
            next++;
    }
}
