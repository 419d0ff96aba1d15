using AgFem.Geometry;
using AgFem.Grids;

namespace AgFem.Cutting;

/// <summary>
/// Sorts a grid into inside, outside and undecided by bounds on ever smaller blocks. Each block hands its halves only
/// the shapes and facets that are near it, so the cost follows the boundary and the recursion is the spatial index.
/// </summary>
internal sealed class Classifier(CutModel model)
{
    /// <summary>The blocks that the first, serial levels aim at, to share out among the threads.</summary>
    private const int ParallelBlocks = 32;

    private readonly List<CellBlock> inner = [];
    private readonly List<CellTask> undecided = [];

    public static (List<CellBlock> Inner, CellTask[] Undecided) Classify(CutModel model)
    {
        List<Polyhedron> bodies = [];
        model.Domain.Replace(literal =>
        {
            if (literal.Atom is Polyhedron body)
                bodies.Add(body);
            return literal;
        });
        FacetRef[] facets = [.. bodies.Distinct().SelectMany(body => Enumerable.Range(0, body.FacetCount).Select(i => new FacetRef(body, i)))];

        var top = new Classifier(model);
        var pending = new Queue<Block>([new Block(model.Grid.AllCells, model.Domain, facets)]);
        while (pending.Count is > 0 and < ParallelBlocks)
            top.Visit(pending.Dequeue(), pending.Enqueue);

        Block[] blocks = [.. pending];
        Classifier[] parts = Array.ConvertAll(blocks, _ => new Classifier(model));
        model.Options.Workers.For(blocks.Length, index =>
        {
            var stack = new Stack<Block>([blocks[index]]);
            Action<Block> push = stack.Push;
            while (stack.Count > 0)
                parts[index].Visit(stack.Pop(), push);
        });

        Classifier[] all = [top, .. parts];
        return ([.. all.SelectMany(part => part.inner)], [.. all.SelectMany(part => part.undecided).OrderBy(task => task.Cell)]);
    }

    private void Visit(Block block, Action<Block> later)
    {
        model.Options.Workers.Cancellation.ThrowIfCancellationRequested();
        if (model.Options.Wanted?.Invoke(block.Cells) == false)
            return;

        CartesianGrid grid = model.Grid;
        Box3 box = grid.BoxOf(block.Cells);
        FacetRef[] near = block.Facets.Length == 0 ? [] : Array.FindAll(block.Facets, facet => facet.Owner.MayMeet(facet.Index, box));
        Csg domain = block.Domain.Replace(literal => literal.Atom switch
        {
            Surface surface => surface.SideOf(box) is var side and not Side.Unknown ? literal.When(side == Side.Inside) : literal,
            var body => Array.Exists(near, facet => facet.Owner == body) ? literal : literal.When(body.Contains(box.Center)),
        });
        if (domain == Csg.False)
            return;

        bool isSingle = block.Cells.CellCount == 1;
        if (domain == Csg.True && !TouchesWall(block.Cells) && (isSingle || model.Options.Wanted is null))
        {
            inner.Add(block.Cells);
        }
        else if (isSingle)
        {
            undecided.Add(new CellTask(grid.IndexOf(block.Cells.From), domain, domain.IsConstant ? [] : near));
        }
        else
        {
            (CellBlock lower, CellBlock upper) = block.Cells.Halves();
            later(new Block(lower, domain, domain.IsConstant ? [] : near));
            later(new Block(upper, domain, domain.IsConstant ? [] : near));
        }
    }

    private bool TouchesWall(CellBlock block)
    {
        for (int axis = 0; axis < model.Grid.Dimension; axis++)
        {
            if (block.From[axis] == 0 || block.To[axis] == model.Grid.Counts[axis])
                return true;
        }

        return false;
    }

    private readonly record struct Block(CellBlock Cells, Csg Domain, FacetRef[] Facets);
}
