using System.Collections.Concurrent;

namespace AgFem.Cutting;

/// <summary>
/// Cutters for rules that are made on demand, from any thread. Their buffers are what makes reuse worthwhile.
/// </summary>
internal sealed class CutterPool(CutModel model, PointCounts counts)
{
    private readonly ConcurrentStack<CellCutter> idle = [];

    public T Use<T>(Func<CellCutter, T> use)
    {
        CellCutter cutter = idle.TryPop(out CellCutter? spare) ? spare : new CellCutter(model, counts, compress: false);
        T result = use(cutter);
        idle.Push(cutter);
        return result;
    }
}
