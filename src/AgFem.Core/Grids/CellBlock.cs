namespace AgFem.Grids;

/// <summary>The cells from <paramref name="From"/> up to, but without, <paramref name="To"/>.</summary>
internal readonly record struct CellBlock(Index3 From, Index3 To)
{
    public Index3 Counts => To - From;

    public long CellCount => (long)Counts.X * Counts.Y * Counts.Z;

    public bool Contains(Index3 cell) => Overlaps(new CellBlock(cell, cell + new Index3(1, 1, 1)));

    public bool Overlaps(CellBlock other) =>
        From.X < other.To.X && other.From.X < To.X
        && From.Y < other.To.Y && other.From.Y < To.Y
        && From.Z < other.To.Z && other.From.Z < To.Z;

    /// <summary>The two halves across the axis with the most cells.</summary>
    public (CellBlock Lower, CellBlock Upper) Halves()
    {
        int axis = Counts.ToVec3().LargestAxis;
        int middle = From[axis] + (Counts[axis] / 2);
        return (new CellBlock(From, To.With(axis, middle)), new CellBlock(From.With(axis, middle), To));
    }
}
