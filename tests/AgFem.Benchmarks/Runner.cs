using System.Diagnostics;
using System.Numerics;
using System.Text.Json.Nodes;
using AgFem.Interop;

namespace AgFem.Benchmarks;

/// <summary>What a program printed, and the most memory that it held.</summary>
internal sealed record Outcome(JsonNode Json, double Bytes)
{
    /// <summary>Cut, space, assembly and solve. Like the baseline's, it leaves out start-up and error norms.</summary>
    public double Seconds => Json["seconds"] is JsonObject
        ? this["seconds.cut"] + this["seconds.space"] + this["seconds.assembly"] + this["seconds.solve"]
        : this["seconds"];

    public double this[string key] => key.Split('.').Aggregate(Json, (node, step) => node[step]).GetValue<double>();
}

/// <summary>Runs each measurement in a fresh process, held to as many cores as it has threads.</summary>
internal static class Runner
{
    public static string Artifacts { get; } = Path.GetDirectoryName(NativeLibraries.BuildFolder);

    public static string Results { get; } =
        Directory.CreateDirectory(Path.Combine(Artifacts, "../results/bench")).FullName;

    public static string Example(string name) => Path.Combine(Artifacts, "../examples/cases", $"{name}.toml");

    /// <summary>The path of a new case file.</summary>
    public static string Written(string name, string text)
    {
        string path = Path.Combine(Results, $"{name}.toml");
        File.WriteAllText(path, text);
        return path;
    }

    public static Outcome Baseline(string program, params object[] arguments) =>
        Run(1, [Path.Combine(Artifacts, "baseline", program), .. arguments.Select(argument => $"{argument}")]);

    /// <summary>It writes no pictures, unless the settings ask for them.</summary>
    public static Outcome Ours(string command, string file, int threads, params string[] settings)
    {
        Outcome outcome = Run(threads,
        [
            Path.Combine(Artifacts, "../agfem"), command, file, "--json", "--threads", $"{threads}",
            "--out", Path.Combine(Results, "case"),
            .. settings.Prepend("output.vtu=false").Prepend("output.report=false")
                .SelectMany(setting => new[] { "--set", setting }),
        ]);
        return outcome with { Bytes = outcome["peak_memory_bytes"] };
    }

    public static Outcome Ball(int order, int cells, int threads = 1) =>
        Ours("solve", Example("ball"), threads, $"space.order={order}", $"grid.cells={cells}");

    /// <summary>The median of five runs of each. They take turns, since a shared machine's speed drifts.</summary>
    public static (Outcome First, Outcome Second) Medians(
        Func<Outcome> first, Func<Outcome> second, Func<Outcome, double> seconds)
    {
        (Outcome First, Outcome Second)[] runs = [.. Enumerable.Range(0, 5).Select(_ => (first(), second()))];
        Outcome Median(IEnumerable<Outcome> some) => some.OrderBy(seconds).ElementAt(runs.Length / 2);
        return (Median(runs.Select(run => run.First)), Median(runs.Select(run => run.Second)));
    }

    public static Outcome Run(int cores, string[] command)
    {
        var start = new ProcessStartInfo("taskset", [$"{FirstCores(cores):x}", .. command]);
        start.RedirectStandardOutput = true;

        // The baseline starts MPI as a process on its own, which then needs no network.
        (start.Environment["OMPI_MCA_ess_singleton_isolated"], start.Environment["OMPI_MCA_pml"]) = ("1", "ob1");
        start.Environment["OMPI_MCA_btl"] = "self";
        using Process process = Process.Start(start);
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        double bytes = 0;
        while (!process.WaitForExit(200))
            bytes = Math.Max(bytes, PeakBytes(process));
        return process.ExitCode == 0
            ? new Outcome(JsonNode.Parse(output.Result), bytes)
            : throw new InvalidOperationException($"Exit code {process.ExitCode} from: {string.Join(' ', command)}");
    }

    private static long FirstCores(int count)
    {
        long allowed = OperatingSystem.IsLinux() ? Process.GetCurrentProcess().ProcessorAffinity : -1;
        while (BitOperations.PopCount((ulong)allowed) > count)
            allowed &= ~(1L << BitOperations.Log2((ulong)allowed));
        return allowed;
    }

    private static double PeakBytes(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0; // It has just ended.
        }
    }
}
