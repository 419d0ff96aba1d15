using System.Globalization;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace AgFem.Cli.Studies;

/// <summary>Draws a figure: a row of panels for each set-up, and a column for each quantity.</summary>
internal static class StudyPlot
{
    private const int PanelWidth = 440, PanelHeight = 330, LegendWidth = 210;

    private static readonly LinePattern[] Patterns =
        [LinePattern.DenselyDashed, LinePattern.Solid, LinePattern.Dotted, LinePattern.Dashed, LinePattern.Dotted];

    private static readonly MarkerShape[] Markers =
    [
        MarkerShape.OpenSquare,
        MarkerShape.FilledCircle,
        MarkerShape.OpenTriangleUp,
        MarkerShape.Eks,
        MarkerShape.Cross,
    ];

    private static readonly ScottPlot.Palettes.Category10 Palette = new();

    public static byte[] Png(Figure figure, IReadOnlyList<Outcome> outcomes)
    {
        if (figure.Draw is { } draw)
            return draw(outcomes);
        string[] setups = [.. outcomes.Select(outcome => outcome.Trial.Setup).Distinct()];
        var key = new Key(figure, outcomes);
        int width = (figure.Quantities.Length * PanelWidth) + LegendWidth, height = setups.Length * PanelHeight;
        using var surface = SkiaSharp.SKSurface.Create(new SkiaSharp.SKImageInfo(width, height));
        surface.Canvas.Clear(SkiaSharp.SKColors.White);
        void Place(Plot plot, int left, int top, int wide)
        {
            using (plot)
            {
                using var image = SkiaSharp.SKImage.FromEncodedData(
                    plot.GetImageBytes(wide, PanelHeight, ImageFormat.Png));
                surface.Canvas.DrawImage(image, left, top);
            }
        }

        foreach ((int row, string setup) in setups.Index())
        {
            Outcome[][] series =
            [
                .. StudyTable.SeriesOf(figure, outcomes.Where(outcome => outcome.Trial.Setup == setup)),
            ];
            for (int column = 0; column < figure.Quantities.Length; column++)
                Place(Panel(figure, column, series, key), column * PanelWidth, row * PanelHeight, PanelWidth);
        }

        Place(key.Legend(), width - LegendWidth, 0, LegendWidth);
        using SkiaSharp.SKImage whole = surface.Snapshot();
        using SkiaSharp.SKData png = whole.Encode();
        return png.ToArray();
    }

    /// <summary>The ticks of an axis that holds logarithms.</summary>
    public static NumericAutomatic PowersOfTen() => new()
    {
        IntegerTicksOnly = true,
        MinorTickGenerator = new EvenlySpacedMinorTickGenerator(1),
        LabelFormatter = y => string.Create(CultureInfo.InvariantCulture, $"1e{y + 0.0:F0}"),
    };

    private static Plot Panel(Figure figure, int column, Outcome[][] series, Key key)
    {
        Quantity quantity = figure.Quantities[column];
        var plot = new Plot();
        plot.Title(series[0][0].Trial.Setup, 14);
        plot.YLabel(quantity.Label, 12);
        plot.XLabel(figure.IsSpread ? "order m; each box spans all shifts" : figure.X.Label, 12);
        var ticks = new NumericManual();
        foreach (Outcome[] line in series)
        {
            Coordinates[] points =
            [
                .. line.Select(outcome => new Coordinates(
                        Scaled(figure.X, outcome.Trial.X), Scaled(quantity, outcome.Values[column])))
                    .Where(point => double.IsFinite(point.Y)),
            ];
            if (figure.IsSpread)
                AddBox(plot, line, [.. points.Select(point => point.Y).Order()], key);
            else if (points.Length > 0)
                key.Style(plot.Add.Scatter(points), line[0].Trial);
        }

        foreach (
            double x in series
                .SelectMany(line => line)
                .Select(outcome => figure.IsSpread ? outcome.Trial.Order : outcome.Trial.X)
                .Distinct())
            ticks.AddMajor(figure.IsSpread ? x : Scaled(figure.X, x), x.ToString(CultureInfo.InvariantCulture));
        plot.Axes.Bottom.TickGenerator = ticks;
        plot.Axes.AutoScale();
        plot.Axes.Left.TickGenerator = new NumericAutomatic
        {
            LabelFormatter = y => y.ToString("G9", CultureInfo.InvariantCulture),
        };
        if (quantity.IsLogarithmic)
        {
            AxisLimits limits = plot.Axes.GetLimits();
            plot.Axes.SetLimitsY(Math.Floor(limits.Bottom), Math.Ceiling(limits.Top));
            plot.Axes.Left.TickGenerator = PowersOfTen();
        }

        return plot;
    }

    private static void AddBox(Plot plot, Outcome[] line, double[] sorted, Key key)
    {
        Trial trial = line[0].Trial;
        double place = trial.Order + (0.27 * (key.IndexOf(trial) - 1));
        double Quantile(double share) => sorted[(int)Math.Round(share * (sorted.Length - 1))];
        if (sorted.Length > 0)
        {
            var box = new Box
            {
                Position = place,
                Width = 0.22,
                WhiskerMin = sorted[0],
                BoxMin = Quantile(0.25),
                BoxMiddle = Quantile(0.5),
                BoxMax = Quantile(0.75),
                WhiskerMax = sorted[^1],
            };
            plot.Add.Box(box).FillColor = key.ColorOf(trial);
        }

        if (sorted.Length < line.Length)
        {
            ScottPlot.Plottables.Text failed = plot.Add.Text(
                $"{line.Length - sorted.Length}/{line.Length}\nfailed", place, sorted.Length > 0 ? sorted[^1] : 0);
            (failed.LabelAlignment, failed.LabelFontSize, failed.LabelFontColor) = (
                Alignment.LowerCenter, 9, key.ColorOf(trial));
            plot.Axes.Margins(0.1, 0.3);
        }
    }

    private static double Scaled(Quantity quantity, double value) => quantity.IsLogarithmic ? Math.Log10(value) : value;

    /// <summary>
    /// Colours tell orders apart and styles tell methods; where the order does not vary by line, colours tell methods
    /// too.
    /// </summary>
    private sealed class Key(Figure figure, IReadOnlyList<Outcome> outcomes)
    {
        private readonly string[] methods = [.. outcomes.Select(outcome => outcome.Trial.Method).Distinct()];
        private readonly int[] orders = figure.IsSpread || figure.X == Quantity.Order
            ? []
            : [.. outcomes.Select(outcome => outcome.Trial.Order).Distinct().Order()];

        public int IndexOf(Trial trial) => Array.IndexOf(methods, trial.Method);

        public Color ColorOf(Trial trial) => Palette.GetColor(orders.Length > 1 ? trial.Order - 1 : IndexOf(trial));

        public void Style(ScottPlot.Plottables.Scatter line, Trial trial) =>
            (line.Color, line.LinePattern, line.MarkerShape, line.MarkerSize, line.LineWidth) =
                (ColorOf(trial), Patterns[IndexOf(trial)], Markers[IndexOf(trial)], 7, 1.5f);

        public Plot Legend()
        {
            var plot = new Plot();
            plot.HideAxesAndGrid();
            foreach ((int index, string method) in methods.Index())
            {
                Color color = orders.Length > 1 ? Colors.Black : Palette.GetColor(index);
                plot.Legend.ManualItems.Add(figure.IsSpread
                    ? new LegendItem { LabelText = method, FillColor = color }
                    : new LegendItem
                    {
                        LabelText = method,
                        LineStyle = new LineStyle { Color = color, Width = 1.5f, Pattern = Patterns[index] },
                        MarkerStyle = new MarkerStyle(Markers[index], 7, color),
                    });
            }

            foreach (int order in orders)
            {
                Color color = orders.Length > 1 ? Palette.GetColor(order - 1) : Colors.Transparent;
                plot.Legend.ManualItems.Add(
                    new LegendItem
                    {
                        LabelText = $"m = {order}",
                        LineColor = color,
                        LineWidth = 3,
                    });
            }

            plot.ShowLegend(Alignment.MiddleLeft);
            (plot.Legend.FontSize, plot.Legend.ShadowColor, plot.Legend.OutlineWidth) = (12, Colors.Transparent, 0);
            plot.Legend.Margin = new PixelPadding(0);
            return plot;
        }
    }
}
