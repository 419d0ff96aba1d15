using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Grids;

/// <summary>
/// The uniform background grid. Cells are numbered with x running fastest. Face 2a of a cell is its lower end along
/// axis a and face 2a + 1 its upper end, as in deal.II. Axes beyond the dimension have one cell, of no thickness.
/// </summary>
internal sealed class CartesianGrid
{
    /// <summary>The most cells along one axis.</summary>
    public const int MostCellsPerAxis = 1 << 20;

    public CartesianGrid(int dimension, Box3 box, Index3 counts)
    {
        for (int axis = dimension; axis < 3; axis++)
        {
            box = new Box3(box.Min.With(axis, 0), box.Max.With(axis, 0));
            counts = counts.With(axis, 1);
        }

        (Dimension, Box, Counts) = (dimension, box, counts);
        CellSize = box.Size / counts.ToVec3();
        CellVolume = CellSize.ToArray(dimension).Aggregate((product, side) => product * side);
    }

    public int Dimension { get; }

    public Box3 Box { get; }

    public Index3 Counts { get; }

    public Vec3 CellSize { get; }

    public double CellVolume { get; }

    public CellBlock AllCells => new(default, Counts);

    public long IndexOf(Index3 cell) => cell.X + (Counts.X * (cell.Y + ((long)Counts.Y * cell.Z)));

    public Index3 CoordinatesOf(long cell) =>
        new((int)(cell % Counts.X), (int)(cell / Counts.X % Counts.Y), (int)(cell / Counts.X / Counts.Y));

    /// <summary>
    /// The coordinate of grid plane <paramref name="index"/> along an axis; the last one is the box's own.
    /// </summary>
    /// <remarks>Halving is exact, so a plane has the same coordinate on every level that has it.</remarks>
    public double Plane(int axis, int index, int level = 0) => index == Counts[axis] << level
        ? Box.Max[axis]
        : Box.Min[axis] + (index * CellId.WidthAt(level) * CellSize[axis]);

    public Vec3 Node(Index3 node, int level = 0) =>
        new(Plane(0, node.X, level), Plane(1, node.Y, level), Plane(2, node.Z, level));

    public Box3 BoxOf(CellBlock block) => new(Node(block.From), Node(block.To));

    public Box3 BoxOf(long cell)
    {
        Index3 from = CoordinatesOf(cell);
        return BoxOf(new CellBlock(from, from + new Index3(1, 1, 1)));
    }

    public Vec3 SizeOf(CellId cell) => cell.Width * CellSize;

    public double VolumeOf(CellId cell) => Math.ScaleB(CellVolume, -cell.Level * Dimension);

    public Box3 BoxOf(CellId cell) =>
        new(Node(cell.Position, cell.Level), Node(cell.Position + new Index3(1, 1, 1), cell.Level));

    /// <summary>Where a point given in the cell's unit coordinates lies in the model.</summary>
    public Vec3 ToModel(CellId cell, Vec3 unit) => Node(cell.Position, cell.Level) + (unit * SizeOf(cell));

    /// <summary>Where a point given in the cell's unit coordinates lies in the model.</summary>
    public Vec3 ToModel(long cell, Vec3 unit) => Node(CoordinatesOf(cell)) + (unit * CellSize);

    /// <summary>The cell that holds a point, or the nearest one when the point is outside the box.</summary>
    public long CellAt(Vec3 point)
    {
        int Along(int axis) =>
            axis < Dimension ? (int)Math.Clamp((point[axis] - Box.Min[axis]) / CellSize[axis], 0, Counts[axis] - 1) : 0;
        return IndexOf(new Index3(Along(0), Along(1), Along(2)));
    }

    /// <summary>The cell beyond a face, or -1 at a wall of the box.</summary>
    public long Neighbor(long cell, int face)
    {
        Index3 at = CoordinatesOf(cell);
        int axis = face / 2;
        int next = at[axis] + (face % 2 == 0 ? -1 : 1);
        return next < 0 || next >= Counts[axis] ? -1 : IndexOf(at.With(axis, next));
    }
}
