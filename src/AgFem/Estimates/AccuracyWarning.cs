using static System.FormattableString;

namespace AgFem.Estimates;

/// <summary>
/// The one warning that names the numbers whose estimates are too large, and the lines that mend them.
/// </summary>
internal static class AccuracyWarning
{
    /// <summary>A number that is further off than this is named, whether or not it is a goal.</summary>
    public const double Notable = 0.05;

    /// <summary>A long list of probes is cut short after so many numbers.</summary>
    private const int MostNamed = 12;

    private const string AtEdge =
        "at a sharp inner corner or where a condition changes: read it a little way off, or round the corner.";

    private const string OnFacets = "on the flat facets of a curved face: make the facets smaller.";

    /// <param name="readings">The numbers.</param>
    /// <param name="adapt">The settings, if the run was adaptive.</param>
    /// <param name="limit">Why it stopped short of its goals, with the mend, if it did.</param>
    public static IEnumerable<string> For(IEnumerable<Reading> readings, AdaptSettings? adapt, string? limit)
    {
        bool IsGoal(Reading reading) => adapt is not null && adapt.Goals.HasFlag(reading.Goal);
        Reading[] off =
        [
            .. readings.Where(
                reading => reading.Relative > (IsGoal(reading) ? Math.Min(adapt!.Tolerance, Notable) : Notable)),
        ];
        if (off.Length == 0)
            yield break;

        List<string> sentences = [$"The accuracy is low: {Listed(off)}."];
        sentences.AddRange(
            from reading in off
            where reading.IsOnFlaw
            group reading.Name by reading.Site!.Value.Flaw == FlawKind.Faceted into names
            select $"No grid settles {string.Join(" or ", names.Take(MostNamed))}, {(names.Key ? OnFacets : AtEdge)}");
        Reading[] mendable = [.. off.Where(reading => !reading.IsOnFlaw)];
        if (limit is not null)
            sentences.Add(limit);
        else if (adapt is null && mendable.Length > 0)
            sentences.Add("To refine until that is mended, add the lines [adapt] and tolerance = 0.01 to the case.");
        else if (mendable.Any(IsGoal))
            sentences.Add("Under [adapt], set tolerance = 0.01.");
        if (adapt is not null && !mendable.All(IsGoal))
        {
            AdaptGoals wanted = mendable.Aggregate(adapt.Goals, (goals, reading) => goals | reading.Goal);
            IEnumerable<string> names = new[] { AdaptGoals.Energy, AdaptGoals.Probes, AdaptGoals.Peak }
                .Where(goal => wanted.HasFlag(goal)).Select(goal => $"\"{goal.ToString().ToLowerInvariant()}\"");
            sentences.Add($"Under [adapt], set goals = [{string.Join(", ", names)}].");
        }

        yield return string.Join(" ", sentences);
    }

    private static string Listed(Reading[] off)
    {
        IEnumerable<string> named = off.Take(MostNamed).Select(
            (reading, i) => $"{reading.Name} {(i == 0 ? "may be off " : "")}by {Share(reading.Relative)}");
        return string.Join(", ", named) + (off.Length > MostNamed ? $", and {off.Length - MostNamed} more" : "");
    }

    private static string Share(double relative) => relative switch
    {
        >= 1 => "more than its size",
        >= 0.1 => Invariant($"{100 * relative:F0}%"),
        >= 1e-3 => Invariant($"{100 * relative:G2}%"),
        _ => Invariant($"{relative:0.0e0} of its size"),
    };
}
