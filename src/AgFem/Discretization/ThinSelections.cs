using System.Globalization;
using System.Text.RegularExpressions;
using AgFem.Expressions;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Discretization;

/// <summary>Finds the <c>where</c> that gives an area to a selection that is a point or a line.</summary>
internal static partial class ThinSelections
{
    /// <summary>Null if the selection would match nothing even then.</summary>
    public static string? Spread(Boundary selection, ElementMesh cuts, Communicator ranks)
    {
        double side = cuts.Grid.CellSize.MaxAbs;
        string width = side.ToString("G1", CultureInfo.InvariantCulture);
        width = double.Parse(width, CultureInfo.InvariantCulture).ToString(CultureInfo.InvariantCulture);
        string text = Comparison().Replace(selection.WhereText ?? "", match =>
        {
            (string axis, string place) = (match.Groups["axis"].Value, match.Groups["place"].Value.Trim());
            place = place.All(c => char.IsLetterOrDigit(c) || c == '.') ? place : $"({place})";
            return match.Groups["sign"].Value switch
            {
                "<=" => $"{axis} < {place} + {width}",
                ">=" => $"{axis} > {place} - {width}",
                _ => place == "0" ? $"abs({axis}) < {width}" : $"abs({axis} - {place}) < {width}",
            };
        });
        if (text == (selection.WhereText ?? "") || Parsed(text) is not { } spread)
            return null;
        bool Meets(int element, int patch) =>
            selection.Names.Any(cuts[element].Patches[patch].Tag.Matches)
            && CellPoints.Of(cuts, element, CellPoints.OnSurface(cuts, element, patch)) is var points
            && Enumerable.Range(0, points.Count).Any(q => spread.Holds(points[q]));
        bool isFound = Enumerable.Range(0, cuts.Count).Any(
            element => Enumerable.Range(0, cuts[element].Patches.Length).Any(patch => Meets(element, patch)));
        return ranks.Any([isFound])[0] ? text : null;
    }

    private static Condition? Parsed(string text)
    {
        try
        {
            return Condition.Parse(text);
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>A comparison with equality, between terms that have at most one level of brackets.</summary>
    [GeneratedRegex(
        @"(?<axis>\b[xyz]\b|\w+\([^()]*\))\s*(?<sign><=|>=|==?)"
        + @"(?<place>(?:(?!\s+(?:and|or)\b)[^()&|<>=]|\([^()]*\))+)")]
    private static partial Regex Comparison();
}
