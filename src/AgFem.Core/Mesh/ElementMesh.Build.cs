using System.Runtime.InteropServices;
using AgFem.Cutting;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Mesh;

internal sealed partial class ElementMesh
{
    private CutModel? model;

    /// <summary>What bounds could not classify, ascending by cell and material, to be cut again on demand.</summary>
    private CellTask[] tasks = [];

    public CutModel Model => model ?? throw new InvalidOperationException("This mesh was not built from a shape.");

    /// <summary>Null for a mesh that was not built from a shape.</summary>
    public CutOptions? Options => model?.Options;

    /// <summary>Classifies and cuts the cells of a uniform grid.</summary>
    /// <exception cref="InputException">No cell of the whole grid meets the domain.</exception>
    public static ElementMesh Build(
        Shape shape, CartesianGrid grid, CutOptions options, Func<CellBlock, bool>? wanted = null) =>
        Build(new CutModel(shape, grid, options), new CellTree(grid), wanted);

    /// <summary>Classifies and cuts the leaves of a tree. The result does not depend on the threads.</summary>
    /// <param name="model">The shape.</param>
    /// <param name="tree">The cells.</param>
    /// <param name="wanted">False for a block that holds no leaf of interest. Null takes all.</param>
    /// <param name="earlier">A mesh of the same model, whose rules serve again where a cell is unchanged.</param>
    /// <exception cref="InputException">No cell of the whole tree meets the domain.</exception>
    public static ElementMesh Build(
        CutModel model, CellTree tree, Func<CellBlock, bool>? wanted = null, ElementMesh? earlier = null)
    {
        (List<CellBlock>[] inner, CellTask[] tasks) = Classify(model, tree, wanted);
        var cut = new ElementRules[tasks.Length][];
        model.Options.Workers.For(
            tasks.Length, () => NewCutter(model),
            (index, cutter) => cut[index] = earlier?.KnownRules(tasks[index]) ?? cutter.Cut(tasks[index]));

        (ElementId[] ids, ElementRules[] rules) = Merge(InnerRows(tree, inner), tasks, cut);
        return ids.Length == 0 && wanted is null
            ? throw BackgroundGrid.EmptyDomain()
            : new ElementMesh(tree, ids, rules) { model = model, tasks = tasks };
    }

    /// <summary>The mesh with the pieces of each cell joined, for a caller with one set of unknowns a cell.</summary>
    public ElementMesh Unsplit()
    {
        ElementId Joined(int element) => Ids[element] with { Piece = 0 };
        int[] firsts = [.. Enumerable.Range(0, Count).Where(i => i == 0 || Joined(i) != Joined(i - 1))];
        ElementRules[] joined = Array.ConvertAll(firsts, element => rules[element]);
        Model.Options.Workers.For(firsts.Length, () => NewCutter(Model), (index, cutter) =>
        {
            if (joined[index].Pieces is not null)
                joined[index] = cutter.Cut(TaskOf(firsts[index]), splits: false)[0];
        });
        return On(Array.ConvertAll(firsts, Joined), joined);
    }

    /// <summary>The part of an element's material that is near its cell.</summary>
    public CellTask TaskOf(int element)
    {
        ElementId id = Ids[element] with { Piece = 0 };
        int low = 0, high = tasks.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = FirstOf(tasks[middle]).CompareTo(id) < 0 ? (middle + 1, high) : (low, middle);
        }

        return low < tasks.Length && FirstOf(tasks[low]) == id
            ? tasks[low]
            : new CellTask(id.Cell, Csg.True, [], id.Material);
    }

    private static ElementId FirstOf(CellTask task) => new(task.Cell, task.Material);

    /// <summary>The inner blocks of each material, and the tasks of all, ascending.</summary>
    private static (List<CellBlock>[] Inner, CellTask[] Tasks) Classify(
        CutModel model, CellTree tree, Func<CellBlock, bool>? wanted)
    {
        (List<CellBlock> Inner, CellTask[] Undecided)[] each =
            Array.ConvertAll(model.Materials, material => Classifier.Classify(model, material, tree, wanted));
        CellTask[] tasks = each is [var only]
            ? only.Undecided
            : [.. each.SelectMany((of, material) => of.Undecided.Select(task => task with { Material = material }))
                .OrderBy(FirstOf)];
        return (Array.ConvertAll(each, of => of.Inner), tasks);
    }

    private static CellCutter NewCutter(CutModel model) =>
        new(model, PointCounts.For(model.Grid.Dimension, model.Options), model.Options.CompressSurfaces, new Slabs());

    /// <summary>The inner leaves in runs along x, ascending: there are far fewer runs to sort than cells.</summary>
    private static List<(ElementId First, int Length)> InnerRows(CellTree tree, List<CellBlock>[] inner)
    {
        long count = inner.SelectMany(blocks => blocks).Sum(block => block.CellCount);
        if (count > Array.MaxLength / 2)
        {
            throw new InputException(
                $"The domain has {count} cells, which is more than one process can hold. Use fewer cells.",
                "grid.cells");
        }

        List<(ElementId First, int Length)> rows = new((int)inner.SelectMany(blocks => blocks)
            .Sum(block => (long)block.Counts.Y * block.Counts.Z));
        foreach ((int material, List<CellBlock> blocks) in inner.Index())
        {
            foreach (CellBlock block in blocks)
            {
                (IEnumerable<CellId> starts, int length) = tree.Levels == 1
                    ? ((block with { To = block.To.With(0, block.From.X + 1) }).Cells(), block.Counts.X)
                    : (block.Cells().SelectMany(tree.LeavesIn), 1);
                foreach (CellId start in starts)
                    rows.Add((new ElementId(start, material), length));
            }
        }

        if (tree.Levels > 1)
        {
            CollectionsMarshal.AsSpan(rows).Sort(static (a, b) => a.First.CompareTo(b.First));
            return rows;
        }

        // On one level a number gives the order, and numbers sort several times faster.
        long[] keys = [.. rows.Select(row => tree.Grid.IndexOf(row.First.Cell.Position))];
        keys.AsSpan().Sort(CollectionsMarshal.AsSpan(rows));
        return rows;
    }

    /// <summary>A cell that is inside one material is outside all others, so no task falls within a row.</summary>
    private static (ElementId[] Ids, ElementRules[] Rules) Merge(
        List<(ElementId First, int Length)> rows, CellTask[] tasks, ElementRules[][] cut)
    {
        ElementId[] ids = LargeArray.Of<ElementId>(rows.Sum(row => row.Length) + cut.Sum(pieces => pieces.Length));
        var rules = new ElementRules[ids.Length];
        int next = 0, task = 0;
        foreach ((ElementId first, int length) in rows.Append((new ElementId(new CellId(int.MaxValue, default)), 0)))
        {
            for (; task < tasks.Length && tasks[task].Cell.CompareTo(first.Cell) < 0; task++)
            {
                foreach (ElementRules piece in cut[task])
                    (ids[next], rules[next++]) = (FirstOf(tasks[task]) with { Piece = piece.Piece }, piece);
            }

            rules.AsSpan(next, length).Fill(ElementRules.Inner);
            for (int x = 0; x < length; x++)
                ids[next++] = first with { Cell = first.Cell.Shifted(new Index3(x, 0, 0)) };
        }

        return (ids, rules);
    }

    /// <summary>What this mesh has of a task, or null when it does not hold the cell.</summary>
    private ElementRules[]? KnownRules(CellTask task) =>
        ElementsIn(task.Cell) is { IsEmpty: false } known && !known.All.Any(element => rules[element].IsSketch)
            ? [.. ElementsIn(task.Cell, task.Material).All.Select(element => rules[element])]
            : null;
}
