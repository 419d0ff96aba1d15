using System.Runtime.ExceptionServices;
using AgFem.Cutting;
using AgFem.Geometry;
using AgFem.Grids;

namespace AgFem.Distributed;

/// <summary>The work in a box of the tiling, counted in interior cells. It takes bounds, and cuts nothing.</summary>
internal sealed class WorkEstimate(CutModel model, CellTree tree, Tiling tiling)
{
    /// <summary>About what a cut cell costs, from its rules to its rows of the matrix.</summary>
    private const double CutCell = 12;

    /// <summary>
    /// About what each new cell of a refinement costs. Most refinement is at the boundary, where cut, inner and outer
    /// cells mix.
    /// </summary>
    private const double RefinedCell = 4;

    /// <summary>How often a box is halved to see what is in it.</summary>
    private const int Halvings = 2;

    private readonly Classifier classifier = new(model, tree);
    private readonly long[] splitCodes = [.. tree.SplitCells.Select(tiling.CodeOf).Order()];
    private readonly Dictionary<(Index3 Corner, int Side), Classifier.Block> blocks = [];
    private readonly Dictionary<(Index3 Corner, int Side), double> known = [];

    public ExceptionDispatchInfo? Failure { get; set; }

    public double Of(Index3 corner, int side) => known.TryGetValue((corner, side), out double work)
        ? work
        : known[(corner, side)] = Within(BlockOf(corner, side), corner, side, Halvings) + OfRefinement(corner, side);

    private double OfRefinement(Index3 corner, int side)
    {
        int CountBelow(long code)
        {
            int low = 0, high = splitCodes.Length;
            while (low < high)
            {
                (low, high) =
                    splitCodes[(low + high) / 2] < code ? (((low + high) / 2) + 1, high) : (low, (low + high) / 2);
            }
            return low;
        }

        (long lowest, long highest) = tiling.CodesIn(corner, side);
        return RefinedCell * ((1 << tiling.Dimension) - 1) * (CountBelow(highest + 1) - CountBelow(lowest));
    }

    private Classifier.Block BlockOf(Index3 corner, int side)
    {
        if (blocks.TryGetValue((corner, side), out Classifier.Block block))
            return block;
        int mask = ~((2 * side) - 1);
        Classifier.Block parent = side == tiling.Side
            ? Classifier.Whole(model, model.Domain)
            : BlockOf(new Index3(corner.X & mask, corner.Y & mask, corner.Z & mask), 2 * side);
        return blocks[(corner, side)] = PartOf(parent, corner, side);
    }

    private Classifier.Block PartOf(Classifier.Block parent, Index3 corner, int side) =>
        tiling.CellsOf(corner, side) is { CellCount: > 0 } cells
            ? classifier.Narrowed(parent with { Cells = cells })
            : new Classifier.Block(default, Csg.False, []);

    private double Within(Classifier.Block block, Index3 corner, int side, int halvings)
    {
        double cells = block.Cells.CellCount;
        if (block.Domain.IsConstant)
            return block.Domain == Csg.True ? cells : 0;
        if (halvings == 0 || side == 1)
        {
            // The boundary passes through one layer of the cells, and half of the others are inside.
            double cut = cells / block.Cells.Counts.ToVec3().MaxAbs;
            return (CutCell * cut) + ((cells - cut) / 2);
        }

        double work = 0;
        for (int child = 0, half = side / 2; child < 1 << tiling.Dimension; child++)
        {
            Index3 at = corner + new Index3((child & 1) * half, ((child >> 1) & 1) * half, (child >> 2) * half);
            work += Within(PartOf(block, at, half), at, half, halvings - 1);
        }

        return work;
    }
}
