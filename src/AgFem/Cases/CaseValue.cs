using System.Globalization;
using System.Text.RegularExpressions;
using AgFem.Expressions;
using AgFem.Text;

namespace AgFem.Cases;

/// <summary>A value in a case that knows its key and line, and converts itself or says why it cannot.</summary>
internal abstract partial class CaseValue(string key, int line)
{
    public const int NoLine = 0;
    public const int FromSetting = -1;

    private const string RowOfMatrix = "a row of a matrix, as in [[2, 0], [0, 1]]";

    public string Key { get; } = key;

    public int Line { get; } = line;

    /// <summary>The keys or the choices that the reader accepted here, against which the schema is tested.</summary>
    public IReadOnlyList<string>? Accepted { get; protected set; }

    protected abstract string Description { get; }

    /// <summary>A name without its letter case and separators, so that "Plane_Strain" is "plane-strain".</summary>
    public static string Fold(string name) =>
        string.Concat(name.Where(c => TypedToml.Plain(c) is not ('-' or '_' or ' '))).ToLowerInvariant();

    public CaseException Error(string message) => new(Line, Key, message);

    /// <summary>The value at one step of a dotted key, or null.</summary>
    public virtual CaseValue? Child(string step) => null;

    /// <summary>Runs a call into the API, and places its complaint here, or at the child that it names.</summary>
    public T Checked<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (InputException error)
        {
            throw (Child(error.Key?.Split('.')[^1] ?? "") ?? this).Error(error.Message);
        }
    }

    public CaseTable Table() => this as CaseTable ?? throw Expected("a table of keys");

    public IReadOnlyList<CaseValue> List(string expected) => (this as CaseList)?.Items ?? throw Expected(expected);

    /// <summary>The items of a list, or the value itself as the only one.</summary>
    public IReadOnlyList<CaseValue> OneOrMore() => (this as CaseList)?.Items ?? [this];

    /// <summary>The text as it was written, for a path.</summary>
    public string Verbatim(string expected) => (this as CaseScalar)?.Content.Trim() ?? throw Expected(expected);

    public string Text(string expected) => string.Concat(Verbatim(expected).Select(TypedToml.Plain)).Trim();

    /// <summary>The text of a formula or a condition, with the values of parameters in their places.</summary>
    public string Expanded(string expected) =>
        (this as CaseScalar)?.Parameters?.Substituted(Text(expected)) ?? Text(expected);

    public double Number()
    {
        string text = Formula("a number");
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && !TryEvaluate(text, out number))
        {
            throw Expected("a number");
        }

        return double.IsFinite(number) ? number : throw Expected("a finite number");
    }

    public int Integer() =>
        Number() is var number && number == Math.Round(number)
            ? Math.Abs(number) <= int.MaxValue ? (int)number : throw Error($"{Description} is too large.")
            : throw Expected("a whole number");

    public bool Boolean() => Fold(Text("true or false")) switch
    {
        "true" or "yes" or "on" or "1" => true,
        "false" or "no" or "off" or "0" => false,
        _ => throw Expected("true or false"),
    };

    public double[] Numbers() => [.. List("a list of numbers, such as [0, 1.5]").Select(item => item.Number())];

    public double[] Point() => Numbers() is { Length: 2 or 3 } point
        ? point
        : throw Error($"A point or vector has 2 or 3 components, but this has {Numbers().Length}.");

    public double[][] Points() => [.. List("a list of points, such as [[0, 0], [1, 0]]").Select(item => item.Point())];

    public Field Field() => Checked<Field>(() => Formula("a number or an expression"));

    public Field[] Fields() => [.. List("a list, with one entry for each axis").Select(component => component.Field())];

    /// <summary>The rows of a matrix, or null for a single value.</summary>
    public Field[][]? Matrix() => this is CaseList list
        ? [.. list.Items.Select(row => row is CaseList ? row.Fields() : throw row.Expected(RowOfMatrix))]
        : null;

    public T Choice<T>(params (string Name, T Value)[] choices)
    {
        string[] names = [.. choices.Select(choice => choice.Name)];
        Accepted = names;
        string text = Text($"one of {string.Join(", ", names)}");
        int index = Array.FindIndex(names, name => Fold(name) == Fold(text));
        return index >= 0
            ? choices[index].Value
            : throw Error($"{Description} is no choice. {Suggestions.For(text, names)}");
    }

    /// <summary>The member of an enum that the value names: "plane-strain" for PlaneStrain.</summary>
    public T Choice<T>()
        where T : struct, Enum =>
        Choice([.. Enum.GetValues<T>().Select(value => (Spelling.Of(value), value))]);

    private static bool TryEvaluate(string text, out double number)
    {
        try
        {
            return Expression.Parse(text).TryGetConstant(out number);
        }
        catch (InputException)
        {
            number = 0;
            return false;
        }
    }

    [GeneratedRegex(@"^[-+]?[\d.' ]{1,40},\d[\d.,]*([eE][-+]?\d+)?$")]
    private static partial Regex NumberWithComma();

    [GeneratedRegex(@"(?<=\d)_(?=\d)")]
    private static partial Regex DigitSeparator();

    private CaseException Expected(string expected) => Error($"Expected {expected}, but found {Description}.");

    private string Formula(string expected)
    {
        string text = Expanded(expected);
        if (text.Contains(',') && NumberWithComma().IsMatch(text))
        {
            throw Error(
                $"{Description} has a comma, which may be a decimal comma or part the thousands. "
                + "Write a number with a decimal point and no separators, and a list in [brackets].");
        }

        return TypedToml.InDecimal(text) ?? (text.Contains('_') ? DigitSeparator().Replace(text, "") : text);
    }
}

/// <summary>A number, a word or an expression. Quotes make no difference.</summary>
internal sealed class CaseScalar(string key, int line, string text) : CaseValue(key, line)
{
    public string Content { get; } = text;

    public Parameters? Parameters { get; set; }

    protected override string Description => Names.Quote(Content);
}

internal sealed class CaseList(string key, int line) : CaseValue(key, line)
{
    public List<CaseValue> Items { get; } = [];

    public string NextKey => $"{Key}[{Items.Count}]";

    protected override string Description => "a list";

    public override CaseValue? Child(string step) =>
        int.TryParse(step, NumberStyles.None, CultureInfo.InvariantCulture, out int index) && index < Items.Count
            ? Items[index]
            : null;
}
