using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using AgFem.Output;

namespace AgFem.Reports;

/// <summary>Writes a result as one HTML page that needs no network, no other file and no GPU.</summary>
internal static class Report
{
    private const int OnGrid = 0, OnMesh = 1, LargestPending = 1 << 16;

    private static readonly string[] Scripts = ["raster.js", "section.js", "picking.js", "modes.js", "viewer.js"];

    public static void Write(
        string path, Inspection result, Comparison? comparison, CaseFile? source, CancellationToken cancellation) =>
        result.Discretization.Ranks.Together(() =>
        {
            var workers = new Workers(result.Threads, cancellation);
            Scene onGrid = Scenes.OnGrid(result, workers);
            Scene[] materials = Scenes.OfMaterials(result, workers);
            if (result.Rank == 0)
                Write(path, result, onGrid, materials, comparison, source);
        });

    private static void Write(
        string path, Inspection result, Scene onGrid, Scene[] materials, Comparison? comparison, CaseFile? source)
    {
        JsonArray scenes = comparison is null ? new(onGrid.Json) : new(onGrid.Json, Scenes.OnMesh(comparison).Json);
        Array.ForEach(materials, scene => scenes.Add((JsonNode)scene.Json));
        var data = new JsonObject
        {
            ["dimension"] = result.Dimension,
            ["conditions"] =
                new JsonArray([.. result.Problem.Boundaries.Select(condition => (JsonNode)condition.ToString())]),
            ["sampleCondition"] = result.Problem.Physics is Poisson
                ? "value = 0"
                : $"displacement = [{string.Join(", ", new int[result.Dimension])}]",
            ["views"] = new JsonArray([.. Views(result, comparison is not null)]),
            ["scenes"] = scenes,
        };

        string kind = comparison is not null ? "Comparison with a fitted "
            + "mesh" : result is Solution ? "Solution" : "Inspection";
        string title = ReportTables.Text(source?.Name ?? "AgFem");

        string head = $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
            <title>{title}</title>
            <style>{Resource("report.css")}</style>
            </head>
            <body>
            <header><h1>{title}</h1><span>{kind}</span></header>
            {ReportTables.Warnings(comparison?.Warnings ?? result.Warnings)}
            <section id="viewer"><nav id="views"></nav><div id="panels"></div>
            <div id="picked" aria-live="polite"></div><footer id="controls"></footer>
            <noscript>The picture needs JavaScript.</noscript></section>
            <main>{ReportTables.Of(result, comparison, source)}</main>
            <script id="data" type="application/json">
            """;
        string tail = $"""
            </script>
            <script>{string.Concat(Scripts.Select(Resource))}</script>
            </body>
            </html>

            """;
        AtomicFile.Write(path, stream =>
        {
            stream.Write(Encoding.UTF8.GetBytes(head));

            // The writer escapes <, > and &, so the data cannot close its element.
            using (var writer = new Utf8JsonWriter(stream))
                WriteInParts(data, writer);
            stream.Write(Encoding.UTF8.GetBytes(tail));
        });
    }

    /// <summary>Left to itself, the writer would gather megabytes in a buffer that it copies as it grows.</summary>
    private static void WriteInParts(JsonNode? node, Utf8JsonWriter writer)
    {
        switch (node)
        {
            case JsonObject members:
                writer.WriteStartObject();
                foreach ((string name, JsonNode? member) in members)
                {
                    writer.WritePropertyName(name);
                    WriteInParts(member, writer);
                }

                writer.WriteEndObject();
                break;
            case JsonArray items:
                writer.WriteStartArray();
                foreach (JsonNode? item in items)
                    WriteInParts(item, writer);
                writer.WriteEndArray();
                break;
            case null:
                writer.WriteNullValue();
                break;
            default:
                node.WriteTo(writer);
                if (writer.BytesPending > LargestPending)
                    writer.Flush();
                break;
        }
    }

    private static string Resource(string name)
    {
        using var reader =
            new StreamReader(typeof(Report).Assembly.GetManifestResourceStream($"AgFem.Reports.{name}")!);
        return reader.ReadToEnd();
    }

    private static IEnumerable<JsonObject> Views(Inspection result, bool isComparison)
    {
        if (result is Solution { Modes: [_, ..] modes })
        {
            foreach ((int i, Mode mode) in modes.Take(Scenes.MostModes).Index())
            {
                string title = $"Frequency {Numbers.Earned(mode.Frequency, mode.Estimate)}";
                yield return View($"mode{i + 1}", $"Mode {i + 1}", (title, OnGrid, $"mode{i + 1}"));
            }

            if (isComparison)
                yield return SideBySide("first", "Mode 1, compared", "value");
        }
        else if (result is Solution solution)
        {
            (string Id, string Label, string Field)[] fields = solution.Equation.IsElasticity
                ? [("stress", "Von Mises stress", "slope"), ("displacement", "Displacement", "value")]
                : [("u", "Solution", "value"), ("gradient", "Gradient", "slope")];
            foreach ((string id, string label, string field) in fields)
            {
                yield return isComparison ? SideBySide(id, label, field) : View(id, label, (label, OnGrid, field));
            }

            foreach (char axis in "xyz".Take(solution.Equation.IsElasticity && !isComparison ? result.Dimension : 0))
                yield return View($"u{axis}", $"u{axis}", ($"Displacement along {axis}", OnGrid, $"{axis}"));
            string flux = solution.Equation.IsElasticity ? "stress" : "flux";
            yield return View("estimate", "Error", ($"Estimated error of the {flux} in each cell", OnGrid, "estimate"));
            if (solution.Levels > 1)
                yield return View("levels", "Refinement", ("How often each cell was halved", OnGrid, "level"));
        }

        if (result.Problem.Boundaries.Count > 0)
        {
            yield return isComparison
                ? View(
                    "boundaries", "Supports and loads", ("Unfitted", OnGrid, "entries"), ("Fitted", OnMesh, "entries"))
                : View("boundaries", "Supports and loads", ("Supports and loads", OnGrid, "entries"));
        }

        yield return isComparison
            ? View("cells", "Cells", ("Cut cells and aggregates", OnGrid, "cells"), ("Fitted mesh", OnMesh, "cells"))
            : View("cells", "Cells", ("Cut cells and aggregates", OnGrid, "cells"));
    }

    private static JsonObject SideBySide(string id, string label, string field) => View(
        id,
        label,
        ("Unfitted", OnGrid, field),
        ("Fitted", OnMesh, field),
        ("Difference", OnMesh, $"difference-{field}"));

    private static JsonObject View(string id, string label, params (string Title, int Scene, string Shows)[] panels) =>
        new()
        {
            ["id"] = id,
            ["label"] = label,
            ["panels"] = new JsonArray(
            [.. panels.Select(p => new JsonObject { ["title"] = p.Title, ["scene"] = p.Scene, ["shows"] = p.Shows })]),
        };
}
