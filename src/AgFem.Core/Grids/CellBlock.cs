namespace AgFem.Grids;

/// <summary>The cells of a level from <paramref name="From"/> up to, but without, <paramref name="To"/>.</summary>
internal readonly record struct CellBlock(Index3 From, Index3 To, int Level = 0)
{
    public Index3 Counts => To - From;

    public long CellCount => (long)Counts.X * Counts.Y * Counts.Z;

    public CellId First => new(Level, From);

    public static CellBlock Of(CellId cell) => new(cell.Position, cell.Position + new Index3(1, 1, 1), cell.Level);

    public static CellBlock ChildrenOf(CellId cell, int dimension) =>
        new(cell.Child(0).Position, Of(cell.Child((1 << dimension) - 1)).To, cell.Level + 1);

    /// <summary>Its cells, ascending.</summary>
    public IEnumerable<CellId> Cells()
    {
        for (int z = From.Z; z < To.Z; z++)
        {
            for (int y = From.Y; y < To.Y; y++)
            {
                for (int x = From.X; x < To.X; x++)
                    yield return new CellId(Level, new Index3(x, y, z));
            }
        }
    }

    public bool Contains(CellId cell) => Overlaps(Of(cell));

    public bool Overlaps(CellBlock other)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            if ((long)From[axis] << other.Level >= (long)other.To[axis] << Level
                || (long)other.From[axis] << Level >= (long)To[axis] << other.Level)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The two halves across the axis with the most cells.</summary>
    public (CellBlock Lower, CellBlock Upper) Halves()
    {
        int axis = Counts.ToVec3().LargestAxis;
        int middle = From[axis] + (Counts[axis] / 2);
        return (this with { To = To.With(axis, middle) }, this with { From = From.With(axis, middle) });
    }
}
