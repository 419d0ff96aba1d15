using AgFem.Cutting;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Core.Tests.Aggregation;

/// <summary>Cut grids with unit cells that say only how full each cell is and which faces are open.</summary>
internal static class SketchedGrids
{
    private const int AllOpen = 0b111111;

    /// <summary>
    /// A plane grid from rows of characters, the top row first: '#' is interior, '.' is outside, a digit is filled to
    /// that many tenths, and 's' to 1e-12. '^' holds material at its top only, and 'v' at its bottom only.
    /// </summary>
    public static ElementMesh Draw(params string[] rows) => Of(2, new Index3(rows[0].Length, rows.Length, 1), at =>
        rows[^(at.Y + 1)][at.X] switch
        {
            '.' => null,
            '#' => ElementRules.Inner,
            's' => Part(1e-12, Box3.Unit),
            '^' => Part(0.2, new Box3(new Vec3(0, 0.8, 0), Vec3.One), AllOpen & ~(1 << 2)),
            'v' => Part(0.2, new Box3(default, new Vec3(1, 0.2, 1)), AllOpen & ~(1 << 3)),
            char digit => Part((digit - '0') / 10.0, Box3.Unit),
        });

    /// <summary>Noise: few interior cells, supports over twelve decades, holes, and some closed faces.</summary>
    public static ElementMesh Noise(int dimension, Index3 counts, int seed, double interiorShare = 0.1)
    {
        var random = new Random(seed);
        Vec3 Corner() => 0.5 * new Vec3(random.NextDouble(), random.NextDouble(), random.NextDouble());
        return Of(dimension, counts, _ => random.NextDouble() switch
        {
            < 0.15 => null,
            double draw when draw > 1 - interiorShare => ElementRules.Inner,
            _ => Part(
                Math.Pow(10, -12 * Math.Pow(random.NextDouble(), 3)),
                new Box3(Corner(), Vec3.One - Corner()),
                AllOpen & ~(1 << random.Next(16))),
        });
    }

    public static ElementMesh Restricted(ElementMesh cut, CellBlock block)
    {
        int[] kept =
            [.. Enumerable.Range(0, cut.Count).Where(cell => block.Contains(cut.Grid.CoordinatesOf(cut.Cells[cell])))];
        return new ElementMesh(cut.Grid, [.. kept.Select(cell => cut.Cells[cell])], [.. kept.Select(cell => cut[cell])]);
    }

    public static int At(this ElementMesh cut, int x, int y) => cut.Find(cut.Grid.IndexOf(new Index3(x, y, 0)));

    private static ElementRules Part(double fraction, Box3 box, int openFaces = AllOpen) =>
        new(new FittedRule(1, box, 1, [fraction]), fraction, box, openFaces, []);

    private static ElementMesh Of(int dimension, Index3 counts, Func<Index3, ElementRules> partAt)
    {
        var grid = new CartesianGrid(dimension, new Box3(default, counts.ToVec3()), counts);
        (long Cell, ElementRules Part)[] active =
        [
            .. Enumerable.Range(0, (int)grid.AllCells.CellCount)
                .Select(cell => (Cell: (long)cell, Part: partAt(grid.CoordinatesOf(cell))))
                .Where(entry => entry.Part is not null),
        ];
        return new ElementMesh(grid, [.. active.Select(entry => entry.Cell)], [.. active.Select(entry => entry.Part)]);
    }
}
