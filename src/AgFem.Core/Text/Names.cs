namespace AgFem.Text;

/// <summary>Helps messages about a name that is not known.</summary>
internal static class Names
{
    private const int LongestShown = 60;
    private const int MostListed = 16;

    /// <summary>The known name that the given one is likely a slip for, if any.</summary>
    public static string? Nearest(string name, IEnumerable<string> known)
    {
        if (name.Length > 4 * LongestShown)
            return null;
        string typed = name.ToLowerInvariant();
        string? nearest = null;
        double least = double.MaxValue;
        foreach (string candidate in known)
        {
            string lower = candidate.ToLowerInvariant();
            int edits = Edits(typed, lower);
            int shorter = Math.Min(typed.Length, lower.Length);
            bool slip = edits <= Math.Max(1, (Math.Max(typed.Length, lower.Length) + 1) / 3) && edits < shorter;
            bool part = shorter >= 3 && (lower.Contains(typed) || typed.Contains(lower));
            double distance = slip ? edits : 100 + edits;
            if ((slip || part || edits == 0) && distance < least)
                (nearest, least) = (candidate, distance);
        }

        return nearest;
    }

    /// <summary>A sentence that offers the nearest known name, or else lists the choices.</summary>
    public static string Suggest(string name, IEnumerable<string> known)
    {
        string[] choices = [.. known];
        if (Nearest(name, choices) is { } nearest)
            return $"Did you mean {Quote(nearest)}?";
        if (choices.Length == 0)
            return "There is none to choose from.";
        string more = choices.Length > MostListed ? $" and {choices.Length - MostListed} more" : "";
        return $"The choices are {string.Join(", ", choices.Take(MostListed).Select(Quote))}{more}.";
    }

    /// <summary>A user's text as messages show it: quoted, shortened, and without control characters.</summary>
    public static string Quote(string text)
    {
        IEnumerable<char> shown = text.Take(LongestShown).Select(c => char.IsControl(c) ? ' ' : c);
        return $"'{string.Concat(shown)}{(text.Length > LongestShown ? "..." : "")}'";
    }

    /// <summary>Counts insertions, deletions, replacements and swaps of neighbours.</summary>
    private static int Edits(string a, string b)
    {
        int[] older = new int[b.Length + 1], old = new int[b.Length + 1], row = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 1; i <= a.Length; i++)
        {
            (older, old, row) = (old, row, older);
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(Math.Min(old[j], row[j - 1]) + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
            }
        }

        return row[b.Length];
    }
}
