using System.Globalization;

namespace AgFem.Interop;

/// <summary>Asks Linux how much more memory this process may take.</summary>
internal static class SystemMemory
{
    /// <summary>OpenBLAS maps this much for each thread, and where it cannot, it tries again for ever.</summary>
    private const long BlasBuffer = 150_000_000;

    /// <summary>The least of what the machine has free and what a container or a <c>ulimit</c> leaves.</summary>
    public static long Available(bool willSolve = true)
    {
        int sharers = Distributed.Ranks.World.OnThisMachine;
        long?[] limits =
        [
            1024 * (Read("/proc/meminfo", "MemAvailable:") + Read("/proc/meminfo", "SwapFree:")) / sharers,
            LeftByUlimit(willSolve),
            (ControlGroupLimit() / sharers) - (1024 * Read("/proc/self/status", "RssAnon:")),
        ];

        // What earlier solves left to the garbage collector can be used again.
        GCMemoryInfo heap = GC.GetGCMemoryInfo();
        return Math.Max(0, limits.Min() + heap.TotalCommittedBytes ?? heap.TotalAvailableMemoryBytes);
    }

    /// <summary>What <c>ulimit -v</c> and <c>-d</c> leave to be mapped, or null when neither is set.</summary>
    public static long? LeftByUlimit(bool willSolve)
    {
        long?[] limits =
        [
            Read("/proc/self/limits", "Max address space") - (1024 * Read("/proc/self/status", "VmSize:")),
            Read("/proc/self/limits", "Max data size") - (1024 * Read("/proc/self/status", "VmData:")),
        ];
        return limits.Min() - (willSolve ? BlasBuffer * Environment.ProcessorCount : 0);
    }

    /// <summary>The most that this process has held so far.</summary>
    public static long Peak() => 1024 * Read("/proc/self/status", "VmHWM:") ?? Environment.WorkingSet;

    /// <summary>The tightest limit on this process's control group and those above it, in version 1 or 2.</summary>
    private static long? ControlGroupLimit()
    {
        List<long?> limits = [];
        foreach (string line in Lines("/proc/self/cgroup"))
        {
            if (line.Split(':', 3) is not [_, ("" or "memory") and string controller, string group])
                continue;
            string file = controller.Length == 0 ? "memory.max" : "memory.limit_in_bytes";
            for (string? at = group; at is not null; at = Path.GetDirectoryName(at))
                limits.Add(Read(Path.Join("/sys/fs/cgroup", controller, at, file), ""));
        }

        return limits.Min();
    }

    /// <summary>The number after a label, or null for "unlimited", "max" or a file that is not there.</summary>
    private static long? Read(string path, string label) =>
        Lines(path).FirstOrDefault(line => line.StartsWith(label, StringComparison.Ordinal))?[label.Length..]
            .Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is [var word, ..]
        && long.TryParse(word, CultureInfo.InvariantCulture, out long number)
            ? number
            : null;

    private static string[] Lines(string path)
    {
        try
        {
            return File.Exists(path) ? File.ReadAllLines(path) : [];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
