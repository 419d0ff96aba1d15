using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AgFem.Numerics;

/// <summary>
/// Arrays of megabytes. Filling fresh memory is slower than most of what we compute, since the kernel is called for
/// every page of it. Huge pages spare it most of those calls.
/// </summary>
internal static unsafe partial class LargeArray
{
    private const int HugePage = 2 << 20, AdviseHugePages = 14;

    /// <summary>Its entries are not cleared.</summary>
    public static T[] Of<T>(int count)
        where T : unmanaged
    {
        T[] array = GC.AllocateUninitializedArray<T>(count);
        if ((long)count * sizeof(T) < 2 * HugePage || !OperatingSystem.IsLinux())
            return array;

        // The collector does not move an array of this size. The advice is only a hint, so its failure is no fault.
        nint start = (nint)Unsafe.AsPointer(ref array[0]), end = start + ((nint)count * sizeof(T));
        start = (start + HugePage - 1) & -HugePage;
        _ = Advise(start, (end - start) & -HugePage, AdviseHugePages);
        return array;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nint length, int advice);
}
