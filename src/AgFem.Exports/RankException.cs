using AgFem.Interop;

namespace AgFem.Exports;

/// <summary>Unwinds a computation after another rank reported a failure.</summary>
internal sealed class RankException(agfem_status status, string message) : Exception(message)
{
    public agfem_status Status { get; } = status;
}
