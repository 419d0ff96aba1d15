using System.Runtime.InteropServices;
using AgFem.Cutting;
using AgFem.Geometry;
using AgFem.Grids;

namespace AgFem.Mesh;

internal sealed partial class ElementMesh
{
    private CutModel? model;

    /// <summary>The cells that bounds could not classify, ascending, to be cut again on demand.</summary>
    private CellTask[] tasks = [];

    /// <summary>The places in cells where the boundary faces itself across a void.</summary>
    public Narrow[] Narrows { get; private init; } = [];

    public CutModel Model => model ?? throw new InvalidOperationException("This mesh was not built from a shape.");

    /// <summary>Classifies and cuts the cells of a uniform grid.</summary>
    /// <exception cref="InputException">No cell of the whole grid meets the domain.</exception>
    public static ElementMesh Build(Shape shape, CartesianGrid grid, CutOptions options) =>
        Build(new CutModel(shape, grid, options), new CellTree(grid), options.Wanted);

    /// <summary>Classifies and cuts the leaves of a tree. The result does not depend on the number of threads.</summary>
    /// <param name="model">The shape.</param>
    /// <param name="tree">The cells.</param>
    /// <param name="wanted">False for a block that holds no leaf of interest. Null takes all.</param>
    /// <param name="earlier">A mesh of the same model, whose rules serve again where a cell is unchanged.</param>
    /// <exception cref="InputException">No cell of the whole tree meets the domain.</exception>
    public static ElementMesh Build(
        CutModel model, CellTree tree, Func<CellBlock, bool>? wanted = null, ElementMesh? earlier = null)
    {
        (List<CellBlock> inner, CellTask[] tasks) = Classifier.Classify(model, tree, wanted);
        var cut = new ElementRules?[tasks.Length];
        var narrows = new Narrow?[tasks.Length];
        Dictionary<CellId, Narrow> knownNarrows = (earlier?.Narrows ?? []).ToDictionary(narrow => narrow.Cell);
        model.Options.Workers.For(tasks.Length, () => NewCutter(model), (index, cutter) =>
        {
            CellId cell = tasks[index].Cell;
            if (earlier?.ElementsIn(cell) is { IsEmpty: false } known)
            {
                (cut[index], narrows[index]) = (earlier[known.First], knownNarrows.GetValueOrDefault(cell));
                return;
            }

            cut[index] = cutter.Cut(tasks[index]);
            narrows[index] = cut[index] is { IsCut: true } ? Narrow.In(cell, cutter.Geometry) : null;
        });

        (ElementId[] ids, ElementRules[] rules) = Merge(InnerRows(tree, inner), tasks, cut);
        return ids.Length == 0 && wanted is null
            ? throw BackgroundGrid.EmptyDomain()
            : new ElementMesh(tree, ids, rules) { model = model, tasks = tasks, Narrows = [.. narrows.OfType<Narrow>()] };
    }

    /// <summary>The part of the model near an element.</summary>
    public CellTask TaskOf(int element)
    {
        CellId cell = CellOf(element);
        int low = 0, high = tasks.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = tasks[middle].Cell.CompareTo(cell) < 0 ? (middle + 1, high) : (low, middle);
        }

        return low < tasks.Length && tasks[low].Cell == cell ? tasks[low] : new CellTask(cell, Csg.True, []);
    }

    private static CellCutter NewCutter(CutModel model) =>
        new(model, PointCounts.For(model.Grid.Dimension, model.Options), model.Options.CompressSurfaces);

    /// <summary>The inner leaves in runs along x, ascending: there are far fewer runs to sort than cells.</summary>
    private static List<(CellId First, int Length)> InnerRows(CellTree tree, List<CellBlock> blocks)
    {
        if (blocks.Sum(block => block.CellCount) is var count && count > Array.MaxLength / 2)
        {
            throw new InputException(
                $"The domain has {count} cells, which is more than one process can hold. Use fewer cells.",
                "grid.cells");
        }

        List<(CellId First, int Length)> rows = [];
        foreach (CellBlock block in blocks)
        {
            rows.AddRange(tree.Levels == 1
                ? (block with { To = block.To.With(0, block.From.X + 1) }).Cells().Select(at => (at, block.Counts.X))
                : block.Cells().SelectMany(tree.LeavesIn).Select(leaf => (leaf, 1)));
        }

        CellId[] firsts = [.. rows.Select(row => row.First)];
        firsts.AsSpan().Sort(CollectionsMarshal.AsSpan(rows));
        return rows;
    }

    private static (ElementId[] Ids, ElementRules[] Rules) Merge(
        List<(CellId First, int Length)> rows, CellTask[] tasks, ElementRules?[] cut)
    {
        var ids = new ElementId[rows.Sum(row => row.Length) + cut.Count(cell => cell is not null)];
        var rules = new ElementRules[ids.Length];
        int next = 0, task = 0;
        foreach ((CellId first, int length) in rows.Append((new CellId(int.MaxValue, default), 0)))
        {
            for (; task < tasks.Length && tasks[task].Cell.CompareTo(first) < 0; task++)
            {
                if (cut[task] is { } part)
                    (ids[next], rules[next++]) = (new ElementId(tasks[task].Cell), part);
            }

            rules.AsSpan(next, length).Fill(ElementRules.Inner);
            for (int x = 0; x < length; x++)
                ids[next++] = new ElementId(first.Shifted(new Index3(x, 0, 0)));
        }

        return (ids, rules);
    }
}
