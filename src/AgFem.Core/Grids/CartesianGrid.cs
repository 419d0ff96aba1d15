using AgFem.Numerics;

namespace AgFem.Grids;

/// <summary>
/// The uniform background grid, and the finer ones that halving it makes. Face 2a of a cell is its lower end along axis
/// a and face 2a + 1 its upper end, as in deal.II. Axes beyond the dimension have one cell, of no thickness.
/// </summary>
internal sealed class CartesianGrid
{
    /// <summary>The most cells along one axis.</summary>
    public const int MostCellsPerAxis = 1 << 20;

    /// <summary>
    /// The rounding errors that a chain of transforms is allowed, relative to the largest coordinate.
    /// </summary>
    public const double Rounding = 16 * 2.220446049250313e-16;

    /// <summary>A cell must be this many tolerances wide, or rounding would blur what cuts it.</summary>
    public const double LeastWidth = 1e4;

    /// <summary>Positions are counted in quarters of a cell at most, and in 32 bits.</summary>
    private const int MostPositions = 1 << 28;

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
        Tolerance = Rounding * Vec3.Max(box.Min.Abs(), box.Max.Abs()).Length;
        double finest = Math.Min(
            CellSize.ToArray(dimension).Min() / (LeastWidth * Tolerance), MostPositions / counts.ToVec3().MaxAbs);
        DeepestLevel = Math.ILogB(finest);
    }

    public int Dimension { get; }

    public Box3 Box { get; }

    public Index3 Counts { get; }

    /// <summary>The sides of a cell of level 0.</summary>
    public Vec3 CellSize { get; }

    /// <summary>The volume of a cell of level 0.</summary>
    public double CellVolume { get; }

    /// <summary>The size of a rounding error in the box.</summary>
    public double Tolerance { get; }

    /// <summary>The last level whose cells can be told from rounding. Negative if not even the first can.</summary>
    public int DeepestLevel { get; }

    public CellBlock AllCells => new(default, Counts);

    /// <summary>Numbers the cells of level 0, with x running fastest.</summary>
    public long IndexOf(Index3 cell) => cell.X + (Counts.X * (cell.Y + ((long)Counts.Y * cell.Z)));

    public bool Contains(CellId cell)
    {
        (int x, int y, int z) = cell.Position >> cell.Level;
        return (uint)x < Counts.X && (uint)y < Counts.Y && (uint)z < Counts.Z;
    }

    /// <summary>The coordinate of a grid plane along an axis; the last one is the box's own.</summary>
    /// <remarks>Halving is exact, so a plane has the same coordinate on every level that has it.</remarks>
    public double Plane(int axis, int index, int level = 0) => index == Counts[axis] << level
        ? Box.Max[axis]
        : Box.Min[axis] + (index * CellId.WidthAt(level) * CellSize[axis]);

    public Vec3 SizeOf(CellId cell) => cell.Width * CellSize;

    public double VolumeOf(CellId cell) => Math.ScaleB(CellVolume, -cell.Level * Dimension);

    public Box3 BoxOf(CellBlock block) => new(Node(block.From, block.Level), Node(block.To, block.Level));

    public Box3 BoxOf(CellId cell) => BoxOf(CellBlock.Of(cell));

    /// <summary>Where a point given in the cell's unit coordinates lies in the model.</summary>
    public Vec3 ToModel(CellId cell, Vec3 unit) => Node(cell.Position, cell.Level) + (unit * SizeOf(cell));

    /// <summary>The cell of a level that holds a point, or the nearest one when the point is outside the box.</summary>
    public CellId CellAt(Vec3 point, int level = 0)
    {
        int Along(int axis) => axis >= Dimension ? 0 : (int)Math.Clamp(
            Math.ScaleB((point[axis] - Box.Min[axis]) / CellSize[axis], level), 0, (Counts[axis] << level) - 1);
        return new CellId(level, new Index3(Along(0), Along(1), Along(2)));
    }

    private Vec3 Node(Index3 node, int level) =>
        new(Plane(0, node.X, level), Plane(1, node.Y, level), Plane(2, node.Z, level));
}
