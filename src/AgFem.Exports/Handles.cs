using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using AgFem.Interop;

namespace AgFem.Exports;

/// <summary>The objects that the caller holds. A handle is never reused, so a stale one is caught.</summary>
internal static class Handles
{
    private static readonly ConcurrentDictionary<nint, object> Live = [];
    private static long last;

    public static nint Add(object target)
    {
        var handle = (nint)Interlocked.Increment(ref last);
        Live[handle] = target;
        return handle;
    }

    public static T Get<T>(nint handle, [CallerArgumentExpression(nameof(handle))] string name = "")
        where T : class => Live.GetValueOrDefault(handle) as T
        ?? throw new InputException($"The handle '{name}' is null, destroyed, or of another kind.");

    public static agfem_status Destroy<T>(nint handle, [CallerArgumentExpression(nameof(handle))] string name = "")
        where T : class => Calls.Guard(() =>
    {
        if (handle == 0)
            return;
        T target = Get<T>(handle, name);
        if (Live.TryRemove(handle, out _))
            (target as IDisposable)?.Dispose();
    });
}
