using System.Text.Json.Nodes;
using static AgFem.Cli.ResultJson;

namespace AgFem.Cli;

/// <summary>What modes and transients add to <see cref="ResultJson"/>.</summary>
internal static class AnalysisJson
{
    /// <summary>These would describe a mode's arbitrary amplitude.</summary>
    private static readonly string[] OfOneField = ["energy", "estimate", "probes", "hot_spots", "peak", "extremes"];

    public static void AddTo(JsonObject json, Solution solution)
    {
        if (solution.Modes.Count > 0)
        {
            Array.ForEach(OfOneField, key => json.Remove(key));
            json["rigid_modes"] = solution.RigidModes;
            json["modes"] = List(solution.Modes, mode => new JsonObject
            {
                ["eigenvalue"] = Number(mode.Eigenvalue),
                ["frequency"] = Number(mode.Frequency),
                ["estimate"] = Number(mode.Estimate),
                ["probes"] = List(mode.Probes, Of),
            });
        }

        if (solution.Stepping is not { } stepping)
            return;
        json["stepping"] = new JsonObject
        {
            ["steps"] = stepping.Steps,
            ["set_ups"] = stepping.SetUps,
            ["error"] = Number(stepping.Error),
        };
        json["history"] = List(solution.History, at => new JsonObject
        {
            ["time"] = at.Time,
            ["probes"] = List(at.Values, value => new JsonObject { ["value"] = Number(value) }),
        });
    }
}
