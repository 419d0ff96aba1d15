using System.Runtime.InteropServices;

namespace AgFem.Solving;

/// <summary>Keeps a handle open during a native call, even if another thread disposes of it.</summary>
internal readonly struct Lease : IDisposable
{
    private readonly SafeHandle handle;

    /// <exception cref="ObjectDisposedException">The handle is closed already.</exception>
    public Lease(SafeHandle handle)
    {
        bool isHeld = false;
        handle.DangerousAddRef(ref isHeld);
        this.handle = handle;
    }

    public void Dispose() => handle.DangerousRelease();
}
