using System.Globalization;
using System.Text.Json.Nodes;

namespace AgFem.Cli.Studies;

/// <summary>A figure's outcomes as rows, with the observed rates, in CSV, in JSON and for a terminal.</summary>
internal sealed class StudyTable
{
    private readonly List<string> columns = ["setup", "method", "order"];
    private readonly List<object[]> rows = [];

    public StudyTable(Figure figure, IReadOnlyList<Outcome> outcomes)
    {
        bool isInOrder = figure.X == Quantity.Order;
        columns.AddRange(isInOrder ? [] : [figure.X.Key]);
        columns.AddRange(
            figure.Quantities.SelectMany(quantity =>
                quantity.HasRate ? [quantity.Key, $"{quantity.Key}_rate"] : new[] { quantity.Key }));
        columns.Add("note");
        foreach (Outcome[] series in SeriesOf(figure, outcomes))
        {
            foreach ((int index, (Trial trial, double[] values, string note)) in series.Index())
            {
                List<object> row =
                [
                    trial.Setup,
                    trial.Method,
                    (double)trial.Order,
                    .. isInOrder ? [] : new object[] { trial.X },
                ];
                foreach ((int k, Quantity quantity) in figure.Quantities.Index())
                {
                    row.Add(values[k]);
                    if (quantity.HasRate)
                        row.Add(index == 0 ? double.NaN : Rate(series[index - 1], series[index], k, isInOrder));
                }

                rows.Add([.. row, note]);
            }
        }
    }

    /// <summary>The outcomes that make up each line or box of a figure.</summary>
    public static IEnumerable<Outcome[]> SeriesOf(Figure figure, IEnumerable<Outcome> outcomes) =>
        outcomes
            .GroupBy(outcome =>
                (outcome.Trial.Setup, outcome.Trial.Method, figure.X == Quantity.Order ? 0 : outcome.Trial.Order))
            .Select(series => series.ToArray());

    public string Csv() => string.Concat(
        rows.Select(row => row.Select(cell => cell is double number ? Format(number, "R") : Quoted((string)cell)))
            .Prepend(columns)
            .Select(cells => string.Join(',', cells) + "\n"));

    public JsonArray Json() => new([.. rows.Select(row => new JsonObject(columns.Zip(row, (column, cell) =>
        KeyValuePair.Create(column, cell is double number ? ResultJson.Number(number) : (string)cell))))]);

    /// <summary>The numbers in aligned columns.</summary>
    public string Text() =>
        string.Concat(
            rows.Select(row =>
                    row.OfType<double>()
                        .Zip(
                            columns[2..],
                            (number, column) => Format(number, column is "energy" or "dofs" ? "G10" : "G4")))
                .Prepend(columns[2..^1])
                .Select(cells =>
                    string.Join(
                        "  ",
                        cells.Zip(
                            columns[2..],
                            (cell, column) => cell.PadLeft(Math.Max(column.Length, column == "energy" ? 16 : 9)))
                    ) + "\n"));

    /// <summary>The power of h with which a value falls; or, from order to order, the digits gained.</summary>
    private static double Rate(Outcome coarse, Outcome fine, int quantity, bool isInOrder) =>
        Math.Log10(coarse.Values[quantity] / fine.Values[quantity])
        / (isInOrder ? fine.Trial.X - coarse.Trial.X : Math.Log10(fine.Trial.X / coarse.Trial.X));

    private static string Format(double number, string format) =>
        double.IsFinite(number) ? number.ToString(format, CultureInfo.InvariantCulture) : "";

    /// <summary>A spreadsheet would run text that starts like a formula, so that gets an apostrophe.</summary>
    private static string Quoted(string text) =>
        $"\"{(text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" : "")}{text.Replace("\"", "\"\"")}\"";
}
