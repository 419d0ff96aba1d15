using System.Text.Json.Nodes;

namespace AgFem.Benchmarks;

/// <summary>What the earlier steps of an adaptive run cost, and how the cost grows with the unknowns.</summary>
internal static class Adaptivity
{
    private const string Energy = "adapt.goals=[\"energy\"]";

    public static void Run()
    {
        Table.Start("Adaptive runs, one core", "Case", "Tolerance", "Steps", "Unknowns", "Seconds",
            "Over the last step", "MB");
        Measure("bracket-csg", "0.01");
        Measure("nafems-le1", "1e-5");
        Outcome small = Measure("bracket-csg", "3e-4", Energy), large = Measure("bracket-csg", "2e-5", Energy);

        double size = large["dofs"] / small["dofs"];
        (double time, double memory) = (SecondsOf(large).Sum() / SecondsOf(small).Sum(), large.Bytes / small.Bytes);
        Table.Verdict(
            $"At {size:F1} times the unknowns, time for each grows {time / size:F2} times and memory {memory / size:F2}",
            "under 1.3", Math.Max(time, memory) < 1.3 * size);
    }

    private static double[] SecondsOf(Outcome run) =>
        [.. run.Json["adapt"]["steps"].AsArray().Select((JsonNode step) => (double)step["seconds"])];

    private static Outcome Measure(string name, string tolerance, params string[] settings)
    {
        Outcome run = Runner.Ours("solve", Runner.Example(name), 1, [$"adapt.tolerance={tolerance}", .. settings]);
        double[] seconds = SecondsOf(run);
        Table.Row(name, tolerance, $"{seconds.Length}", $"{run["dofs"]:N0}", $"{seconds.Sum():F2}",
            $"{seconds.Sum() / seconds[^1]:F1}", $"{run.Bytes / 1e6:F0}");
        return run;
    }
}
