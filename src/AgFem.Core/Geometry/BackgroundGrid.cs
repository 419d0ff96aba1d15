using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>Lays a grid over a shape.</summary>
internal static class BackgroundGrid
{
    /// <summary>
    /// The search for the bounds of a shape that does not know them reaches this far from the origin.
    /// </summary>
    private const double SearchReach = 1e9;

    /// <summary>
    /// The grid for a shape: one count along the longest side or one for each axis, on its bounding box by default.
    /// </summary>
    public static CartesianGrid Around(Shape shape, int[] cells, double[]? min = null, double[]? max = null)
    {
        int dimension = shape.Dimension;
        if (cells.Length != 1 && cells.Length != dimension)
            throw new InputException(
                $"cells has {cells.Length} counts. Give one, or {dimension} to match the dimension.", "grid.cells");
        if (cells.Any(count => count is < 1 or > CartesianGrid.MostCellsPerAxis))
            throw new InputException(
                $"A count of cells must be from 1 to {CartesianGrid.MostCellsPerAxis}.", "grid.cells");

        Box3 box = shape.Bounds;
        if (min is not null)
            box = box with { Min = Require.Vector(min, "grid.min", dimension) };
        if (max is not null)
            box = box with { Max = Require.Vector(max, "grid.max", dimension) };
        if (dimension == 2)
            box = new Box3(box.Min.With(2, 0), box.Max.With(2, 0));
        if (min is null || max is null)
        {
            if (!box.IsEmpty && !box.Size.IsFinite)
                box = Narrowed(shape, box);
            if (box.IsEmpty || box.Size.ToArray(dimension).Contains(0))
                throw EmptyDomain();
        }

        Require.Ascending(box.Min, box.Max, dimension, "grid.max");
        int Count(int axis) => axis >= dimension ? 1
            : cells.Length > 1 ? cells[axis]
            : Math.Max(1, (int)Math.Ceiling((cells[0] * box.Size[axis] / box.Size.MaxAbs) - 1e-6));
        var grid = new CartesianGrid(dimension, box, new Index3(Count(0), Count(1), Count(2)));
        if (grid.DeepestLevel < 0)
        {
            throw new InputException(
                "The cells are too small for their distance from the origin: rounding would blur the shape. "
                + "Translate the model nearer to the origin, or use fewer cells.",
                "grid.cells");
        }

        return grid;
    }

    public static InputException EmptyDomain() => new(
        "The domain is empty within the grid's box. "
        + "Check the shapes, how they are combined, and grid.min and grid.max.",
        "domain");

    /// <summary>Closes the infinite sides of a box, by discarding the blocks that bounds show to be outside.</summary>
    private static Box3 Narrowed(Shape shape, Box3 known)
    {
        const int Blocks = 12;
        Box3 box = known.Intersection(default(Box3).Grown(SearchReach));
        for (double before = double.PositiveInfinity; !box.IsEmpty && box.Size.Dot(Vec3.One) < 0.99 * before;)
        {
            before = box.Size.Dot(Vec3.One);
            var coarse = new CartesianGrid(shape.Dimension, box, new Index3(Blocks, Blocks, Blocks));
            Csg domain = shape.Compile(Placement.On(coarse));
            box = Box3.Empty;
            foreach (CellId cell in coarse.AllCells.Cells())
            {
                Box3 block = coarse.BoxOf(cell);
                if (domain.Replace(literal => literal.Within(block)) != Csg.False)
                    box = box.Union(block);
            }
        }

        if (!box.IsEmpty && Math.Max(box.Min.MaxAbs, box.Max.MaxAbs) >= SearchReach)
            throw new InputException(
                "The domain has no bounds that can be found. Give grid.min and grid.max.", "grid.min");
        return box;
    }
}
