namespace AgFem.Output;

/// <summary>Numbers as summaries and reports show them.</summary>
internal static class Numbers
{
    /// <summary>A number, or several in parentheses. What is rounding beside the largest is shown as 0.</summary>
    public static string Vector(IReadOnlyList<double> values)
    {
        double noise = 1e-12 * values.Max(Math.Abs);
        string[] shown = [.. values.Select(value => Math.Abs(value) <= noise ? "0" : $"{value:G7}")];
        return shown is [var only] ? only : $"({string.Join(", ", shown)})";
    }
}
