namespace AgFem.Interop;

/// <summary>The memory limits of a container or a batch job: Linux's control groups, in version 1 or 2.</summary>
internal static class ControlGroup
{
    /// <summary>
    /// The least that this process's group, or one above it, has left after what all its processes hold. It is null
    /// without a limit. Cached files count as free, since the kernel drops them before it kills anything.
    /// </summary>
    /// <param name="root">The folder that holds proc and sys.</param>
    public static long? MemoryLeft(string root = "/")
    {
        List<long?> left = [];
        foreach (string line in KernelFile.Lines(Path.Join(root, "proc/self/cgroup")))
        {
            if (line.Split(':', 3) is not [_, string controllers, string group]
                || (controllers.Length > 0 && !controllers.Split(',').Contains("memory")))
            {
                continue;
            }

            for (string? at = group; at is not null; at = Path.GetDirectoryName(at))
            {
                string folder = Path.Join(root, "sys/fs/cgroup", controllers, at);
                left.Add(controllers.Length == 0
                    ? LeftIn(folder, "memory.max", "memory.current", "")
                    : LeftIn(folder, "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"));
            }
        }

        return left.Min();
    }

    private static long? LeftIn(string folder, string limit, string usage, string prefix)
    {
        long? Read(string file, string label = "") => KernelFile.Number(Path.Join(folder, file), label);
        long Statistic(string name) => Read("memory.stat", $"{prefix}{name} ") ?? 0;
        return Read(limit) is { } bytes
            ? bytes - Math.Max(0, (Read(usage) ?? 0) - Statistic("active_file") - Statistic("inactive_file"))
            : null;
    }
}
