using System.Runtime.InteropServices;

namespace AgFem.Interop;

/// <summary>
/// Puts the process's signal handlers back when disposed. Network libraries under MPI, such as UCX, install their own
/// as they are loaded, and a null reference would then end the process instead of throwing.
/// </summary>
internal sealed partial class SignalHandlers : IDisposable
{
    /// <summary>More than a struct sigaction takes on any Linux.</summary>
    private const int ActionBytes = 256;

    /// <summary>SIGHUP, SIGINT, SIGILL, SIGTRAP, SIGABRT, SIGBUS, SIGFPE, SIGSEGV and SIGTERM.</summary>
    private static readonly int[] Signals = [1, 2, 4, 5, 6, 7, 8, 11, 15];

    private readonly byte[]?[] actions = Array.ConvertAll(Signals, signal =>
    {
        byte[] action = new byte[ActionBytes];
        return Exchange(signal, null, action) == 0 ? action : null;
    });

    public void Dispose()
    {
        foreach ((int signal, byte[]? action) in Signals.Zip(actions))
            _ = Exchange(signal, action, null);
    }

    [LibraryImport("libc", EntryPoint = "sigaction")]
    private static partial int Exchange(int signal, [In] byte[]? action, [Out] byte[]? earlier);
}
