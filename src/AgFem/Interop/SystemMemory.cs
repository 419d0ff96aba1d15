using static AgFem.Interop.KernelFile;

namespace AgFem.Interop;

/// <summary>Asks Linux how much more memory this process may take.</summary>
internal static class SystemMemory
{
    /// <summary>The address space that deal.II and the libraries under it take as they are loaded.</summary>
    public const long Libraries = 600_000_000;

    /// <summary>OpenBLAS maps this much for each thread, and where it cannot, it tries again for ever.</summary>
    private const long BlasBuffer = 150_000_000;

    /// <summary>The least of what the machine has free and what a container or a <c>ulimit</c> leaves.</summary>
    /// <param name="solverThreads">The threads that will solve, or 0 if none will.</param>
    /// <param name="sharers">The ranks on this machine, which get equal parts.</param>
    public static long Available(int solverThreads, int sharers)
    {
        long?[] limits =
        [
            1024 * (Number("/proc/meminfo", "MemAvailable:") + Number("/proc/meminfo", "SwapFree:")) / sharers,
            LeftByUlimit(solverThreads),
            ControlGroup.MemoryLeft() / sharers,
        ];

        // What earlier solves left to the garbage collector can be used again.
        GCMemoryInfo heap = GC.GetGCMemoryInfo();
        return Math.Max(0, limits.Min() + heap.TotalCommittedBytes ?? heap.TotalAvailableMemoryBytes);
    }

    /// <summary>What <c>ulimit -v</c> and <c>-d</c> leave to be mapped, or null when neither is set.</summary>
    public static long? LeftByUlimit(int solverThreads)
    {
        long?[] limits =
        [
            Number("/proc/self/limits", "Max address space") - (1024 * Number("/proc/self/status", "VmSize:")),
            Number("/proc/self/limits", "Max data size") - (1024 * Number("/proc/self/status", "VmData:")),
        ];
        return limits.Min() - BlasBuffers(solverThreads);
    }

    /// <summary>The most threads, up to a count, whose buffers take at most half of what a ulimit leaves.</summary>
    public static int AffordableThreads(int count)
    {
        long? left = LeftByUlimit(0) - Libraries;
        while (count > 1 && BlasBuffers(count) > left / 2)
            count--;
        return count;
    }

    /// <summary>The most that this process has held so far.</summary>
    public static long Peak() => 1024 * Number("/proc/self/status", "VmHWM:") ?? Environment.WorkingSet;

    /// <summary>Each of our threads calls BLAS, and a factorisation gives all but the first a helper in it.</summary>
    private static long BlasBuffers(int threads) => BlasBuffer * Math.Max(0, (2 * threads) - 1);
}
