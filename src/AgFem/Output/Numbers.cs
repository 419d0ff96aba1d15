using System.Globalization;

namespace AgFem.Output;

/// <summary>Numbers as summaries and reports show them.</summary>
internal static class Numbers
{
    /// <summary>No number is shown to a smaller share of itself than this.</summary>
    private const double FinestShown = 1e-12;

    /// <summary>A number, or several in parentheses. What is rounding beside the largest is shown as 0.</summary>
    public static string Vector(IReadOnlyList<double> values) => Vector(values, FinestShown);

    /// <summary>A resultant or a moment, which is balanced only as far as the solver's residual.</summary>
    public static string Balanced(IReadOnlyList<double> values, Inspection result) => values.Count == 0
        ? ""
        : Vector(values, Math.Max(FinestShown, (result as Solution)?.Solver.Residual ?? 0));

    private static string Vector(IReadOnlyList<double> values, double noiseShare)
    {
        double noise = noiseShare * values.Max(Math.Abs);
        string[] shown = [.. values.Select(value => Math.Abs(value) <= noise ? "0" : $"{value:G7}")];
        return shown is [var only] ? only : $"({string.Join(", ", shown)})";
    }

    /// <summary>A number with the digits that its estimated error leaves, and that error: "4.68 ± 0.03".</summary>
    public static string Earned(double value, double error) => Earned([value], error);

    /// <summary>The same for the components of a vector, which share one error.</summary>
    public static string Earned(IReadOnlyList<double> values, double error)
    {
        double largest = values.Max(Math.Abs);
        if (!(error > 0) || !double.IsFinite(error + largest))
            return $"{Vector(values)} ± {error:G1}";

        // An error that starts with a 1 keeps two digits, or rounding would change it by up to a half.
        error = Math.Max(error, FinestShown * largest);
        int last = (int)Math.Floor(Math.Log10(error / 2));
        int first = (int)Math.Floor(Math.Log10(Math.Max(largest, error)));
        int power = first is < -4 or > 6 ? first : 0;
        string Shown(double value)
        {
            double rounded = Math.Round(value / Math.Pow(10, last)) * Math.Pow(10, last - power);
            return rounded == 0 ? "0"
                : rounded.ToString($"F{Math.Max(power - last, 0)}", CultureInfo.InvariantCulture)
                    + (power == 0 ? "" : $"e{power}");
        }

        string[] shown = [.. values.Select(Shown)];
        string margin = first - last > 4 && last < -4
            ? error.ToString("0e0", CultureInfo.InvariantCulture)
            : Shown(error);
        return $"{(shown is [var only] ? only : $"({string.Join(", ", shown)})")} ± {margin}";
    }

    /// <summary>Three digits, for a number that has no limit.</summary>
    public static string Rough(double value) =>
        $"{double.Parse(value.ToString("G3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture):G7}";

    /// <summary>A place that a search has found, to about a ten thousandth of the model's size.</summary>
    public static string Place(IReadOnlyList<double> point, Grid grid)
    {
        double size = grid.Max!.Zip(grid.Min!, (high, low) => high - low).Max();
        double step = Math.Pow(10, Math.Floor(Math.Log10(size)) - 4);
        return Vector([.. point.Select(x => Math.Round(x / step) * step)]);
    }
}
