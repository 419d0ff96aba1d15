using System.Diagnostics;
using System.Text.Json.Nodes;
using AgFem.Analyses;
using AgFem.Discretization;
using AgFem.Interop;

namespace AgFem.Benchmarks;

/// <summary>What the earlier steps of an adaptive run cost, and how the cost grows with the unknowns.</summary>
internal static class Adaptivity
{
    /// <summary>No command solves on the grid that a run ended with, so a fresh copy of this program does.</summary>
    public const string ChildCommand = "--measure-adapt";

    private const string Energy = "adapt.goals=[\"energy\"]";

    public static void Run()
    {
        Table.Start("Adaptive runs, one core", "Case", "Tolerance", "Steps", "Unknowns", "Seconds",
            "Last grid alone", "MB");
        Row("nafems-le1", "1e-5");
        Row("bracket-csg", "0.01");
        Outcome small = Row("bracket-csg", "3e-4", Energy), large = Row("bracket-csg", "1.5e-5", Energy);

        double size = large["dofs"] / small["dofs"];
        (double time, double memory) = (large.Seconds / small.Seconds / size, large["bytes"] / small["bytes"] / size);
        Table.Verdict($"At {size:F1} times the unknowns, time for each grows {time:F2} times and memory {memory:F2}",
            "under 1.3", Math.Max(time, memory) < 1.3);
    }

    public static int Measure(string file, string[] settings)
    {
        Problem problem = CaseFile.Load(file, settings).Problem with { Threads = 1 };
        NativeStatus.Start();
        var clock = Stopwatch.StartNew();
        using Solution whole = problem.Solve();
        var result = new JsonObject
        {
            ["seconds"] = clock.Elapsed.TotalSeconds,
            ["bytes"] = Process.GetCurrentProcess().PeakWorkingSet64,
            ["steps"] = whole.Adapt.Steps.Count,
            ["dofs"] = whole.Adapt.Steps[^1].Dofs,
        };

        clock.Restart();
        ProblemSetup setup = whole.Discretization.Setup;
        DiscreteProblem model = Stages.Discretize(setup, CutDomain.Of(setup, whole.Discretization.Domain.Tree));
        using Solution alone = AdaptiveRun.Estimated(model, null).Solution;
        result["alone"] = clock.Elapsed.TotalSeconds;
        Console.WriteLine(result);
        return 0;
    }

    private static Outcome Row(string name, string tolerance, params string[] settings)
    {
        Outcome run = Runner.Run(1,
            [Environment.ProcessPath, ChildCommand, Runner.Example(name), $"adapt.tolerance={tolerance}", .. settings]);
        Table.Row(name, tolerance, $"{run["steps"]}", $"{run["dofs"]:N0}", $"{run.Seconds:F2}", $"{run["alone"]:F2}",
            $"{run["bytes"] / 1e6:F0}");
        return run;
    }
}
