using AgFem.Cutting;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Distributed;

/// <summary>
/// A rank's cells and those within some distance of them. The others' cells are sketches: their owners send what
/// aggregation reads of them, and no rules.
/// </summary>
internal sealed class Halo
{
    private readonly Ranks ranks;
    private readonly int[][] sent, placesOfReceived;

    public Halo(ElementMesh own, Territories territories, Ranks ranks, int width)
    {
        (this.ranks, Width) = (ranks, width);
        sent = CellsByRank(own, territories);
        long[][] received = Send(sent, cell => own.Cells[cell]);
        long[] cells = [.. own.Cells, .. received.SelectMany(part => part)];
        Array.Sort(cells);
        int[] Places(long[] some) => Array.ConvertAll(some, cell => Array.BinarySearch(cells, cell));
        (OwnCells, placesOfReceived) = (Places(own.Cells), Array.ConvertAll(received, Places));

        var parts = new ElementRules[cells.Length];
        Array.Fill(parts, ElementRules.Inner);
        foreach ((int cell, int place) in OwnCells.Index())
            parts[place] = own[cell];
        IsOnWall = new bool[cells.Length];
        int[][] atBoundary = Array.ConvertAll(sent, some => Array.FindAll(some, cell => own[cell] != ElementRules.Inner));
        foreach (Sketch sketch in Send(atBoundary, cell => Sketch.Of(own, cell)).SelectMany(part => part))
        {
            int place = Array.BinarySearch(cells, sketch.Cell);
            parts[place] = ElementRules.Sketch(sketch.IsCut, sketch.VolumeFraction, sketch.PhysicalBox, sketch.OpenFaces);
            IsOnWall[place] = sketch.IsOnWall;
        }

        Mesh = own.On(cells, parts);
    }

    /// <summary>Every cell this near to one of the rank's own, along each axis, is here.</summary>
    public int Width { get; }

    public ElementMesh Mesh { get; }

    /// <summary>Where the rank's own cells are in <see cref="Mesh"/>.</summary>
    public int[] OwnCells { get; }

    /// <summary>For each cell of another rank, whether it has boundary on a wall of the grid.</summary>
    public bool[] IsOnWall { get; }

    /// <summary>A value for each cell, from its owner, which gives it by the place in <see cref="OwnCells"/>.</summary>
    public T[] Share<T>(Func<int, T> valueOfOwn)
        where T : unmanaged
    {
        var values = new T[Mesh.Count];
        foreach ((int own, int place) in OwnCells.Index())
            values[place] = valueOfOwn(own);
        foreach ((T[] part, int[] places) in Send(sent, valueOfOwn).Zip(placesOfReceived))
        {
            for (int i = 0; i < part.Length; i++)
                values[places[i]] = part[i];
        }

        return values;
    }

    private T[][] Send<T>(int[][] cellsByRank, Func<int, T> valueOf)
        where T : unmanaged =>
        ranks.Exchange(Array.ConvertAll(cellsByRank, cells => Array.ConvertAll(cells, cell => valueOf(cell))));

    /// <summary>Cells go in bricks, to each rank that owns some of a brick nearby.</summary>
    private int[][] CellsByRank(ElementMesh own, Territories territories)
    {
        Tiling tiling = territories.Tiling;
        int span = tiling.Span(Width), side = 1 << int.Log2(Math.Max(span / 2, 1));
        int[] Near(Index3 brick)
        {
            IEnumerable<int> Along(int axis) => axis >= tiling.Dimension ? [0] : Enumerable.Sequence(
                Math.Max((brick[axis] * side) - span, 0) / side * side,
                Math.Min((brick[axis] * side) + side - 1 + span, tiling.Side - 1),
                side);
            IEnumerable<int> owners =
                from x in Along(0)
                from y in Along(1)
                from z in Along(2)
                from rank in territories.OwnersOf(new Index3(x, y, z), side)
                where rank != ranks.Rank
                select rank;
            return [.. owners.Distinct()];
        }

        List<int>[] cells = [.. Enumerable.Range(0, ranks.Count).Select(_ => new List<int>())];
        Dictionary<Index3, int[]> ranksNear = [];
        for (int cell = 0; cell < own.Count; cell++)
        {
            (int x, int y, int z) = tiling.PlaceOf(own.Grid.CoordinatesOf(own.Cells[cell]));
            var brick = new Index3(x / side, y / side, z / side);
            foreach (int rank in ranksNear.GetValueOrDefault(brick) ?? (ranksNear[brick] = Near(brick)))
                cells[rank].Add(cell);
        }

        return Array.ConvertAll(cells, list => list.ToArray());
    }

    private readonly record struct Sketch(
        long Cell, double VolumeFraction, Box3 PhysicalBox, int OpenFaces, bool IsCut, bool IsOnWall)
    {
        public static Sketch Of(ElementMesh cuts, int cell) => new(
            cuts.Cells[cell],
            cuts[cell].VolumeFraction,
            cuts[cell].PhysicalBox,
            cuts[cell].OpenFaces,
            cuts[cell].IsCut,
            Array.Exists(cuts[cell].Patches, patch => patch.Tag.Wall >= 0));
    }
}
