namespace AgFem.Grids;

/// <summary>A set of cells, with the boxes of side 2, 4, 8 and so on that hold any of them.</summary>
internal sealed class CellPyramid
{
    private const int Levels = 31;

    private readonly HashSet<(int Level, Index3 Box)> boxes = [];

    public CellPyramid(IEnumerable<Index3> cells)
    {
        foreach (Index3 cell in cells)
        {
            int level = 0;
            while (level < Levels && boxes.Add((level, new Index3(cell.X >> level, cell.Y >> level, cell.Z >> level))))
                level++;
        }
    }

    /// <summary>False if the block holds none of the cells. It is exact for a single cell.</summary>
    public bool MayMeet(CellBlock block)
    {
        int level = int.Log2((int)block.Counts.ToVec3().MaxAbs);
        for (int z = block.From.Z >> level; z <= (block.To.Z - 1) >> level; z++)
        {
            for (int y = block.From.Y >> level; y <= (block.To.Y - 1) >> level; y++)
            {
                for (int x = block.From.X >> level; x <= (block.To.X - 1) >> level; x++)
                {
                    if (boxes.Contains((level, new Index3(x, y, z))))
                        return true;
                }
            }
        }

        return false;
    }
}
