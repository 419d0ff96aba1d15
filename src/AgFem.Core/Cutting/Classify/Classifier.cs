using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>
/// Sorts a grid into inside, outside and undecided by bounds on ever smaller blocks. Each block hands its halves only
/// the shapes and facets that are near it, so the cost follows the boundary and the recursion is the spatial index.
/// </summary>
internal sealed class Classifier(CutModel model, CellTree tree, Func<CellBlock, bool>? wanted = null)
{
    /// <summary>The blocks that the first, serial levels aim at, to share out among the threads.</summary>
    private const int ParallelBlocks = 32;

    private readonly List<CellBlock> inner = [];
    private readonly List<CellTask> undecided = [];
    private readonly List<FacetRef> near = [];
    private readonly HashSet<Atom> nearBodies = [];
    private Func<Literal, Csg>? resolve;
    private Box3 box;

    public static Block Whole(CutModel model, Csg domain)
    {
        List<Polyhedron> bodies = [];
        domain.Replace(literal =>
        {
            if (literal.Atom is Polyhedron body)
                bodies.Add(body);
            return literal;
        });
        FacetRef[] facets =
        [
            .. bodies
                .Distinct()
                .SelectMany(body => Enumerable.Range(0, body.FacetCount).Select(i => new FacetRef(body, i))),
        ];
        return new Block(model.Grid.AllCells, domain, facets);
    }

    /// <summary>Blocks whose leaves are all inside a formula, and the leaves that must be cut, ascending.</summary>
    public static (List<CellBlock> Inner, CellTask[] Undecided) Classify(
        CutModel model, Csg domain, CellTree tree, Func<CellBlock, bool>? wanted)
    {
        var top = new Classifier(model, tree, wanted);
        var pending = new Queue<Block>([Whole(model, domain)]);
        while (pending.Count is > 0 and < ParallelBlocks)
            top.Visit(pending.Dequeue(), pending.Enqueue);

        Block[] blocks = [.. pending];
        Classifier[] parts = Array.ConvertAll(blocks, _ => new Classifier(model, tree, wanted));
        model.Options.Workers.For(blocks.Length, index =>
        {
            var stack = new Stack<Block>([blocks[index]]);
            Action<Block> push = stack.Push;
            while (stack.Count > 0)
                parts[index].Visit(stack.Pop(), push);
        });

        Classifier[] all = [top, .. parts];
        CellTask[] tasks = [.. all.SelectMany(part => part.undecided)];
        Array.Sort(Array.ConvertAll(tasks, task => task.Cell), tasks);
        foreach (Classifier part in parts)
            top.inner.AddRange(part.inner);
        return (top.inner, tasks);
    }

    /// <summary>The block with only the shapes and facets that are near its cells.</summary>
    public Block Narrowed(Block block)
    {
        box = model.Grid.BoxOf(block.Cells);
        near.Clear();
        nearBodies.Clear();
        foreach (FacetRef facet in block.Facets)
        {
            if (!facet.Owner.MayMeet(facet.Index, box))
                continue;
            if (near.Count == 0 || near[^1].Owner != facet.Owner)
                nearBodies.Add(facet.Owner);
            near.Add(facet);
        }

        Csg domain = block.Domain.Replace(resolve ??= Resolve);
        return new Block(block.Cells, domain, domain.IsConstant || near.Count == 0 ? [] : [.. near]);
    }

    private void Visit(Block block, Action<Block> later)
    {
        model.Options.Workers.Cancellation.ThrowIfCancellationRequested();
        if (wanted?.Invoke(block.Cells) == false)
            return;
        (_, Csg domain, FacetRef[] facets) = Narrowed(block);
        bool isSingle = block.Cells.CellCount == 1, isLeaf = isSingle && !tree.IsSplit(block.Cells.First);
        domain = isLeaf ? Unfolding.Within(domain, box) : domain;
        if (domain == Csg.False)
            return;

        if (domain == Csg.True && !TouchesWall(block.Cells) && (isLeaf || wanted is null))
        {
            inner.Add(block.Cells);
        }
        else if (isLeaf)
        {
            undecided.Add(new CellTask(block.Cells.First, domain, facets));
        }
        else if (isSingle)
        {
            later(new Block(CellBlock.ChildrenOf(block.Cells.First, model.Grid.Dimension), domain, facets));
        }
        else
        {
            (CellBlock lower, CellBlock upper) = block.Cells.Halves();
            later(new Block(lower, domain, facets));
            later(new Block(upper, domain, facets));
        }
    }

    private Csg Resolve(Literal literal) => literal.Atom is Surface ? literal.Within(box)
        : nearBodies.Contains(literal.Atom) ? literal
        : literal.When(literal.Atom.Contains(box.Center));

    private bool TouchesWall(CellBlock block)
    {
        for (int axis = 0; axis < model.Grid.Dimension; axis++)
        {
            if (block.From[axis] == 0 || block.To[axis] == model.Grid.Counts[axis] << block.Level)
                return true;
        }

        return false;
    }

    internal readonly record struct Block(CellBlock Cells, Csg Domain, FacetRef[] Facets);
}
