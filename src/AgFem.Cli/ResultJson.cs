using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using AgFem.Cases;

namespace AgFem.Cli;

/// <summary>The result as <c>--json</c> prints it. Its keys are public interface: add to them, never rename.</summary>
internal static class ResultJson
{
    public static string Format(JsonNode result)
    {
        using var bytes = new MemoryStream();
        var style = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var writer = new Utf8JsonWriter(bytes, style))
            result.WriteTo(writer);
        return System.Text.Encoding.UTF8.GetString(bytes.ToArray());
    }

    public static JsonObject Of(Inspection result)
    {
        var json = new JsonObject
        {
            ["dimension"] = result.Dimension,
            ["volume"] = Number(result.Volume),
            ["area"] = Number(result.Area),
            ["grid"] = new JsonObject
            {
                ["cells"] = List(result.Grid.Cells, count => count),
                ["min"] = List(result.Grid.Min!, Number),
                ["max"] = List(result.Grid.Max!, Number),
                ["levels"] = result.Levels,
            },
            ["cells"] = new JsonObject { ["interior"] = result.InteriorCells, ["cut"] = result.CutCells },
            ["dofs"] = result.Dofs,
            ["aggregates"] =
                new JsonObject { ["count"] = result.AggregateCount, ["max_extent"] = result.MaxAggregateExtent },
            ["boundaries"] = List(result.Boundaries, Of),
            ["regions"] = List(result.Regions, Of),
        };
        var seconds = new JsonObject { ["cut"] = result.Seconds.Cut, ["space"] = result.Seconds.Space };
        if (result is Solution solution)
        {
            AddSolved(json, solution);
            AnalysisJson.AddTo(json, solution);
            (seconds["assembly"], seconds["solve"]) = (result.Seconds.Assembly, result.Seconds.Solve);
            (seconds["estimate"], seconds["output"]) = (result.Seconds.Estimate, result.Seconds.Output);
        }

        json["seconds"] = seconds;
        json["threads"] = result.Threads;
        json["ranks"] = result.Ranks;
        json["peak_memory_bytes"] = result.PeakMemoryBytes;
        json["warnings"] = List(result.Warnings, warning => warning);
        return json;
    }

    /// <summary>One number for a scalar field, and a list for a vector field.</summary>
    public static JsonNode? Components(IReadOnlyList<double> values) =>
        values is [var only] ? Number(only) : List(values, Number);

    /// <summary>JSON has no infinity or NaN.</summary>
    public static JsonNode? Number(double value) => double.IsFinite(value) ? value : null;

    public static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) => [.. items.Select(convert)];

    public static JsonObject Of(Probe probe)
    {
        var json = new JsonObject
        {
            ["point"] = List(probe.Point, Number),
            ["value"] = Components(probe.Value),
            ["gradient"] = List(probe.Gradient, Number),
        };
        if (probe.Stress is { } stress)
        {
            json["stress"] = new JsonObject
            {
                ["xx"] = Number(stress.XX),
                ["yy"] = Number(stress.YY),
                ["zz"] = Number(stress.ZZ),
                ["xy"] = Number(stress.XY),
                ["yz"] = Number(stress.YZ),
                ["xz"] = Number(stress.XZ),
                ["von_mises"] = Number(stress.VonMises),
            };
            json["von_mises"] = Number(stress.VonMises);
        }

        if (probe.Estimate is { } estimate)
        {
            json["estimate"] = new JsonObject
            {
                ["value"] = Number(estimate.Value),
                [estimate.Stress is null ? "gradient" : "stress"] = Number(estimate.Stress ?? estimate.Gradient),
            };
        }

        return json;
    }

    private static JsonObject Of(HotSpot spot, Solution solution) => new()
    {
        [solution.Equation.IsElasticity ? "von_mises" : "flux"] = Number(spot.Value),
        ["point"] = List(spot.Point, Number),
        ["estimate"] = Number(spot.Estimate),
        ["singular"] = spot.IsSingular,
    };

    private static JsonObject Of(Extreme extreme) => new()
    {
        ["value"] = Number(extreme.Value),
        ["point"] = List(extreme.Point, Number),
        ["estimate"] = Number(extreme.Estimate),
    };

    private static JsonObject Of(AdaptStep step) => new()
    {
        ["dofs"] = step.Dofs,
        ["energy"] = Number(step.Energy),
        ["error"] = Number(step.Error),
        ["seconds"] = step.Seconds,
    };

    private static JsonObject Of(BoundaryResult boundary)
    {
        var json = new JsonObject { ["area"] = Number(boundary.Area) };
        if (boundary.Resultant.Count > 0)
            json["resultant"] = Components(boundary.Resultant);
        if (boundary.Moment.Count > 0)
            json["moment"] = Components(boundary.Moment);
        return json;
    }

    private static JsonObject Of(RegionResult region)
    {
        var json = new JsonObject { ["volume"] = Number(region.Volume) };
        if (region.Energy is { } energy)
            json["energy"] = Number(energy);
        return json;
    }

    private static JsonObject Of(Spectrum spectrum) => new()
    {
        ["min"] = Number(spectrum.Min),
        ["max"] = Number(spectrum.Max),
        ["condition_estimate"] = Number(spectrum.ConditionEstimate),
    };

    private static void AddSolved(JsonObject json, Solution solution)
    {
        json["energy"] = Number(solution.Energy);
        json["estimate"] = new JsonObject { ["energy"] = Number(solution.EnergyEstimate) };
        if (solution.Errors is { } errors)
        {
            json["errors"] = new JsonObject
            {
                ["l2"] = Number(errors.L2),
                ["h1"] = Number(errors.H1),
                ["l2_relative"] = Number(errors.L2Relative),
                ["h1_relative"] = Number(errors.H1Relative),
            };
        }

        json["probes"] = List(solution.Probes, Of);
        json["hot_spots"] = List(solution.HotSpots, spot => Of(spot, solution));
        json["peak"] = solution.Peak is { } peak ? Of(peak, solution) : null;
        json["extremes"] = new JsonObject { ["min"] = Of(solution.Extremes.Min), ["max"] = Of(solution.Extremes.Max) };
        if (solution.Adapt is { } adapt)
        {
            json["adapt"] = new JsonObject
            {
                ["converged"] = adapt.Converged,
                ["order"] = solution.Problem.Space.Order,
                ["steps"] = List(adapt.Steps, Of),
            };
        }

        json["solver"] = new JsonObject
        {
            ["type"] = Spelling.Of(solution.Solver.Type),
            ["assembly"] = Spelling.Of(solution.Solver.Assembly),
            ["iterations"] = solution.Solver.Iterations,
            ["residual"] = Number(solution.Solver.Residual),
        };
        if (solution.Spectrum is { } spectrum)
        {
            json["spectrum"] = Of(spectrum);
            if (solution.FullSpectrum is { } full)
                json["spectrum"]!["full"] = Of(full);
        }
    }
}
