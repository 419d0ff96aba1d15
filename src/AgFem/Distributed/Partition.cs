using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using AgFem.Cutting;
using AgFem.Grids;
using AgFem.Interop;

namespace AgFem.Distributed;

/// <summary>
/// Which rank owns which leaves. p4est gives each a range of the tiling's codes, of about equal work.
/// </summary>
internal sealed unsafe class Partition
{
    private readonly CellTree tree;
    private readonly Tiling tiling;
    private readonly long first, end;

    public Partition(CutModel model, CellTree tree, Ranks ranks)
    {
        (this.tree, tiling) = (tree, new Tiling(tree));
        var estimate = new WorkEstimate(model, tree, tiling);
        using var handle = new GCHandle<WorkEstimate>(estimate);
        agfem_leaf leaf;
        ranks.Meet();
        NativeStatus.Check(RanksApi.agfem_ranks_partition(
            tiling.Dimension, tiling.Depth, &Weigh, (void*)GCHandle<WorkEstimate>.ToIntPtr(handle), &leaf));
        estimate.Failure?.Throw();

        (long First, int Rank)[] own = leaf.side > 0 ? [(Tiling.Code(Tiling.CornerOf(leaf)), ranks.Rank)] : [];
        (long First, int Rank)[] ranges = ranks.Gather(own);
        if (Array.FindIndex(ranges, range => range.Rank == ranks.Rank) is >= 0 and int place)
            (first, end) = (ranges[place].First, place + 1 < ranges.Length ? ranges[place + 1].First : long.MaxValue);
    }

    /// <summary>False if this rank owns no leaf in the block. It is exact for a leaf.</summary>
    public bool MayOwn(CellBlock block)
    {
        (long lowest, long highest) = block.CellCount == 1 && !tree.IsSplit(block.First)
            ? (tiling.CodeOf(block.First), tiling.CodeOf(block.First))
            : tiling.CodesIn(block);
        return lowest < end && highest >= first;
    }

    // No exception may cross native code, and the other ranks need this one until the partition is done.
    [UnmanagedCallersOnly]
    private static void Weigh(void* context, int count, agfem_leaf* leaves, double* work)
    {
        WorkEstimate estimate = GCHandle<WorkEstimate>.FromIntPtr((nint)context).Target;
        try
        {
            for (int i = 0; i < count && estimate.Failure is null; i++)
                work[i] = estimate.Of(Tiling.CornerOf(leaves[i]), leaves[i].side);
        }
        catch (Exception error)
        {
            estimate.Failure = ExceptionDispatchInfo.Capture(error);
        }
    }
}
