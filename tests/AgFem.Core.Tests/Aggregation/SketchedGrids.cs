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
    public static ElementMesh Draw(params string[] rows) => Of(
        new CellTree(UnitGrid(2, new Index3(rows[0].Length, rows.Length, 1))),
        at => rows[^(at.Y + 1)][at.X] switch
        {
            '.' => null,
            '#' => ElementRules.Inner,
            's' => Part(1e-12, Box3.Unit),
            '^' => Part(0.2, new Box3(new Vec3(0, 0.8, 0), Vec3.One), AllOpen & ~(1 << 2)),
            'v' => Part(0.2, new Box3(default, new Vec3(1, 0.2, 1)), AllOpen & ~(1 << 3)),
            char digit => Part((digit - '0') / 10.0, Box3.Unit),
        });

    /// <summary>Noise: few interior cells, supports over twelve decades, holes, and some closed faces.</summary>
    public static ElementMesh Noise(int dimension, Index3 counts, int seed, double interiorShare = 0.1, int levels = 1)
    {
        var random = new Random(seed);
        Vec3 Corner() => 0.5 * new Vec3(random.NextDouble(), random.NextDouble(), random.NextDouble());
        return Of(RandomTrees.On(UnitGrid(dimension, counts), levels, random), _ => random.NextDouble() switch
        {
            < 0.15 => null,
            double draw when draw > 1 - interiorShare => ElementRules.Inner,
            _ => Part(
                Math.Pow(10, -12 * Math.Pow(random.NextDouble(), 3)),
                new Box3(Corner(), Vec3.One - Corner()),
                AllOpen & ~(1 << random.Next(16))),
        });
    }

    public static ElementMesh Restricted(ElementMesh cut, Func<CellId, bool> keeps)
    {
        int[] kept = [.. Enumerable.Range(0, cut.Count).Where(element => keeps(cut.CellOf(element)))];
        return new ElementMesh(cut.Tree, [.. kept.Select(i => cut.Ids[i])], [.. kept.Select(i => cut[i])]);
    }

    public static int At(this ElementMesh cut, int x, int y) =>
        cut.ElementsIn(new CellId(0, new Index3(x, y, 0))).First;

    private static CartesianGrid UnitGrid(int dimension, Index3 counts) =>
        new(dimension, new Box3(default, counts.ToVec3()), counts);

    private static ElementRules Part(double fraction, Box3 box, int openFaces = AllOpen) =>
        new(new FittedRule(1, box, 1, [fraction]), fraction, box, openFaces, []);

    private static ElementMesh Of(CellTree tree, Func<Index3, ElementRules> partAt)
    {
        (CellId Cell, ElementRules Part)[] active =
        [
            .. tree.Leaves().Select(cell => (Cell: cell, Part: partAt(cell.Position)))
                .Where(entry => entry.Part is not null),
        ];
        return new ElementMesh(
            tree, [.. active.Select(entry => new ElementId(entry.Cell))], [.. active.Select(entry => entry.Part)]);
    }
}
