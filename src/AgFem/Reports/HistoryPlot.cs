using System.Globalization;
using System.Text;

namespace AgFem.Reports;

/// <summary>The probes of a transient against time, as SVG.</summary>
internal static class HistoryPlot
{
    private const double Left = 64, Right = 385, Top = 10, Bottom = 190;
    private const int Divisions = 4;

    /// <summary>A range below this share of the values is rounding, and is drawn flat.</summary>
    private const double LeastRange = 1e-4;

    private static readonly string[] Colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#7548b2"];

    public static string Of(IReadOnlyList<Instant> history)
    {
        double[] all = [.. history.SelectMany(at => at.Values).Where(double.IsFinite)];
        double low = all.Min(), end = history[^1].Time;
        double range = Math.Max(all.Max() - low, LeastRange * Math.Abs(low)) is > 0 and double some ? some : 1;
        double X(double time) => double.Lerp(Left, Right, time / end);
        double Y(double value) => double.Lerp(Bottom, Top, (value - low) / range);

        var svg = new StringBuilder("""<svg class="plot" viewBox="0 0 410 225" role="img" aria-label="History">""");
        void Add(FormattableString markup) => svg.Append(markup.ToString(CultureInfo.InvariantCulture));
        for (int i = 0; i <= Divisions; i++)
        {
            (double time, double value) = (end * i / Divisions, low + (range * i / Divisions));
            Add($"""<path d="M{Left} {Y(value):F1}H{Right}M{X(time):F1} {Top}V{Bottom}"/>""");
            Add($"""<text x="{Left / 2}" y="{Y(value) + 4:F1}">{value:G5}</text>""");
            Add($"""<text x="{X(time):F1}" y="{Bottom + 14}">{time:G4}</text>""");
        }

        Add($"""<text x="{(Left + Right) / 2}" y="{Bottom + 30}">time; each line ends at its probe's number</text>""");
        foreach ((int i, double last) in history[^1].Values.Index())
        {
            string colour = Colours[i % Colours.Length];
            Add($"<polyline fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.5\" points=\"");
            foreach (Instant at in history.Where(at => double.IsFinite(at.Values[i])))
                Add($"{X(at.Time):F1},{Y(at.Values[i]):F1} ");
            Add($"""
                "/><text x="{Right + 10}" y="{Y(last) + 4:F1}" style="fill:{colour}">{i}</text>
                """);
        }

        return svg.Append("</svg>").ToString();
    }
}
