using System.Globalization;
using System.Text.RegularExpressions;
using AgFem.Expressions;

namespace AgFem.Cases;

/// <summary>The named constants of a case. Their values take their places in its numbers and formulas.</summary>
internal sealed partial class Parameters
{
    private static readonly string[] Words = ["t", "and", "or", "not", "exact", "auto", "interior", "inf", "nan"];

    private readonly Dictionary<string, double> values = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Reads the [parameters] table, in which each may use those above it, and tells every value.</summary>
    public static void Apply(CaseTable root)
    {
        if (root["parameters"]?.Table() is not { } table)
            return;
        var parameters = new Parameters();
        CaseScalar[] all = [.. ScalarsIn(root)];
        Array.ForEach(all, scalar => scalar.Parameters = parameters);
        HashSet<string> used = new(
            all.SelectMany(scalar => Name().Matches(scalar.Content)).Select(match => match.Value),
            StringComparer.OrdinalIgnoreCase);
        foreach ((string name, CaseValue value) in table.Entries)
        {
            if (name.Length == 0 || Name().Match(name).Value != name)
                throw value.Error("The name of a parameter is a letter, and then letters, digits or _. Rename it.");
            if (Functions.ByName.Keys.Concat(Words).Contains(name, StringComparer.OrdinalIgnoreCase))
                throw value.Error($"In any letter case, {name} already has a meaning in expressions. Rename it.");

            // A misspelt setting would leave the case as it is.
            if (value.Line == CaseValue.FromSetting && !used.Contains(name))
            {
                string[] known = [.. table.Entries.Keys.Where(used.Contains)];
                throw value.Error(
                    $"The case uses no such parameter. {(known.Length > 0 ? Suggestions.For(name, known) : "")}"
                        .Trim());
            }

            parameters.values[name] = value.Number();
        }
    }

    public string Substituted(string formula) => Name().Replace(formula, name =>
        !values.TryGetValue(name.Value, out double value) ? name.Value
        : double.IsNegative(value) ? string.Create(CultureInfo.InvariantCulture, $"({value:R})")
        : value.ToString("R", CultureInfo.InvariantCulture));

    private static IEnumerable<CaseScalar> ScalarsIn(CaseValue value) => value switch
    {
        CaseTable table => table.Entries.Values.SelectMany(ScalarsIn),
        CaseList list => list.Items.SelectMany(ScalarsIn),
        _ => [(CaseScalar)value],
    };

    /// <summary>A name, but not the exponent of a number.</summary>
    [GeneratedRegex(@"(?<![\w.])\p{L}\w*")]
    private static partial Regex Name();
}
