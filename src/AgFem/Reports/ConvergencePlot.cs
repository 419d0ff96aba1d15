using System.Globalization;
using System.Text;

namespace AgFem.Reports;

/// <summary>The error of each adaptive step against its unknowns, as SVG on logarithmic axes.</summary>
internal static class ConvergencePlot
{
    private const double Left = 48, Right = 392, Top = 10, Bottom = 190;

    /// <summary>A smaller error is drawn as this one.</summary>
    private const double Least = 1e-16;

    public static string Of(IReadOnlyList<AdaptStep> steps, double tolerance)
    {
        double[] errors = [.. steps.Select(step => Math.Log10(Math.Max(step.Error, Least)))];
        double[] sizes = [.. steps.Select(step => Math.Log10(Math.Max(step.Dofs, 1)))];
        double goal = Math.Log10(Math.Max(tolerance, Least));
        (double low, double high) =
            (Math.Floor(Math.Min(errors.Min(), goal)), Math.Floor(Math.Max(errors.Max(), goal)) + 1);
        (double few, double many) = (Math.Floor(sizes.Min()), Math.Floor(sizes.Max()) + 1);
        double X(double size) => double.Lerp(Left, Right, (size - few) / (many - few));
        double Y(double error) => double.Lerp(Bottom, Top, (error - low) / (high - low));

        var svg = new StringBuilder("""<svg class="plot" viewBox="0 0 410 225" role="img" aria-label="Convergence">""");
        void Add(FormattableString markup) => svg.Append(markup.ToString(CultureInfo.InvariantCulture));
        for (double power = low; power <= high; power++)
        {
            Add($"""<path d="M{Left} {Y(power):F1}H{Right}"/>""");
            Add($"""<text x="{Left - 20}" y="{Y(power) + 4:F1}">1e{(int)power}</text>""");
        }

        for (double power = few; power <= many; power++)
        {
            Add($"""<path d="M{X(power):F1} {Top}V{Bottom}"/>""");
            Add($"""<text x="{X(power):F1}" y="{Bottom + 14}">1e{(int)power}</text>""");
        }

        Add($"""<text x="{(Left + Right) / 2}" y="{Bottom + 30}">unknowns; the dashed line is the tolerance</text>""");
        Add($"""<path class="goal" d="M{Left} {Y(goal):F1}H{Right}"/>""");
        for (int i = 0; i < steps.Count; i++)
        {
            (double x, double y, int before) = (X(sizes[i]), Y(errors[i]), Math.Max(i - 1, 0));
            Add($"""<path class="step" d="M{X(sizes[before]):F1} {Y(errors[before]):F1}L{x:F1} {y:F1}"/>""");
            Add($"""<circle cx="{x:F1}" cy="{y:F1}" r="3"/>""");
        }

        return svg.Append("</svg>").ToString();
    }
}
