using System.Text.Json.Nodes;

namespace AgFem.Benchmarks;

/// <summary>How much of a solve is spent in C#: cutting, the space, packing and callbacks.</summary>
internal static class ManagedShare
{
    /// <summary>The time within callbacks is no part of a result, so a fresh copy of this program reads it.</summary>
    public const string ChildCommand = "--measure-share";

    public static void Run()
    {
        Table.Start("The share of C#, one core", "Order", "Cells", "Seconds", "Cut and space", "Packing and data",
            "Share", "Target");
        foreach ((int order, int cells) in new[] { (5, 16), (3, 37), (3, 80) })
        {
            Outcome run = Runner.Run(1, [Environment.ProcessPath, ChildCommand, $"{order}", $"{cells}"]);
            double share = (run["method"] + run["interop"]) / run.Seconds;
            Table.Row($"{order}", $"{cells}", $"{run.Seconds:F2}", $"{run["method"]:F2}", $"{run["interop"]:F2}",
                $"{100 * share:F0}%", share < 0.2 ? "20%, met" : "20%, MISSED");
        }
    }

    public static int Measure(string order, string cells)
    {
        Problem problem =
            CaseFile.Load(Runner.Example("ball"), [$"space.order={order}", $"grid.cells={cells}"]).Problem;
        using Solution solution = (problem with { Threads = 1 }).Solve();
        StageSeconds seconds = solution.Seconds;
        Console.WriteLine(new JsonObject
        {
            ["seconds"] = seconds.Cut + seconds.Space + seconds.Assembly + seconds.Solve,
            ["method"] = seconds.Cut + seconds.Space,
            ["interop"] = seconds.Interop,
        });
        return 0;
    }
}
