namespace AgFem.Grids;

/// <summary>Some leaves of a tree, kept so that a search from the top can skip the blocks that hold none.</summary>
internal sealed class CellSet
{
    /// <summary>A block of the background grid lies within two cells of this level along each axis.</summary>
    private const int Coarsest = -20;

    /// <summary>The leaves and their ancestors, which go on above level 0 as boxes of 2, 4, 8 and more cells.</summary>
    private readonly HashSet<CellId> ancestors = [];

    public CellSet(IEnumerable<CellId> leaves)
    {
        foreach (CellId leaf in leaves)
        {
            for (CellId cell = leaf; cell.Level >= Coarsest && ancestors.Add(cell);)
                cell = cell.Parent;
        }
    }

    /// <summary>False if the block holds none of the leaves. It is exact for a single cell.</summary>
    public bool MayMeet(CellBlock block)
    {
        int up = int.Log2((int)block.Counts.ToVec3().MaxAbs);
        var one = new Index3(1, 1, 1);
        return new CellBlock(block.From >> up, ((block.To - one) >> up) + one, block.Level - up)
            .Cells().Any(ancestors.Contains);
    }
}
