using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using AgFem.Cutting;
using AgFem.Grids;
using AgFem.Interop;

namespace AgFem.Distributed;

/// <summary>Which rank owns which cells. p4est gives each a range of the tiling's codes, of about equal work.</summary>
internal sealed unsafe class Territories
{
    private readonly (long First, int Rank)[] ranges;
    private readonly long first, end;

    public Territories(CutModel model, Ranks ranks)
    {
        Tiling = new Tiling(model.Grid);
        var estimate = new WorkEstimate(model, Tiling);
        using var handle = new GCHandle<WorkEstimate>(estimate);
        agfem_leaf leaf;
        ranks.Meet();
        NativeStatus.Check(RanksApi.agfem_ranks_partition(
            Tiling.Dimension, Tiling.Depth, &Weigh, (void*)GCHandle<WorkEstimate>.ToIntPtr(handle), &leaf));
        estimate.Failure?.Throw();

        (long First, int Rank)[] own = leaf.side > 0 ? [(Tiling.Code(Tiling.CornerOf(leaf)), ranks.Rank)] : [];
        ranges = ranks.Gather(own);
        if (Array.FindIndex(ranges, range => range.Rank == ranks.Rank) is >= 0 and int place)
            (first, end) = (ranges[place].First, place + 1 < ranges.Length ? ranges[place + 1].First : long.MaxValue);
    }

    public Tiling Tiling { get; }

    /// <summary>False if this rank owns no cell of the block. It is exact for a single cell.</summary>
    public bool MayOwn(CellBlock block) =>
        Tiling.CodeOfCell(block.From) < end && Tiling.CodeOfCell(block.To - new Index3(1, 1, 1)) >= first;

    public int OwnerOf(Index3 cell) => ranges[PlaceOf(Tiling.CodeOfCell(cell))].Rank;

    /// <summary>The ranks that own some of a box of the tree.</summary>
    public IEnumerable<int> OwnersOf(Index3 corner, int side)
    {
        long last = Tiling.Code(corner + new Index3(side - 1, side - 1, Tiling.Dimension == 3 ? side - 1 : 0));
        return ranges[PlaceOf(Tiling.Code(corner))..(PlaceOf(last) + 1)].Select(range => range.Rank);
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

    private int PlaceOf(long code) => ~Array.BinarySearch(ranges, (code, int.MaxValue)) - 1;
}
