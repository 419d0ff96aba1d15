using AgFem.Cutting;
using AgFem.Grids;

namespace AgFem.Mesh;

// A rank cuts its own cells, and knows others first as sketches.
internal sealed partial class ElementMesh
{
    /// <summary>Two ranks that cut a cell of the same shape agree on its volume far better than this.</summary>
    private const double SameFraction = 1e-9;

    public static InputException DifferentProblems() =>
        new("The ranks were given different input. Under mpirun, every rank must pass the same arguments.");

    /// <summary>Other elements of the same shape. Those that were cut here can be cut again.</summary>
    public ElementMesh On(ElementId[] otherIds, ElementRules[] otherRules) =>
        new(Tree, otherIds, otherRules) { model = model, tasks = tasks };

    /// <summary>Cuts those of some elements that are only sketches.</summary>
    public void Complete(IEnumerable<int> elements)
    {
        int[] sketches = [.. elements.Where(element => this[element].IsSketch)];
        if (sketches.Length == 0)
            return;

        CellTask[] more = Classify(Model, Tree, new CellSet(sketches.Select(CellOf)).MayMeet).Tasks;
        Model.Options.Workers.For(more.Length, () => NewCutter(Model), (index, cutter) =>
        {
            ElementRange known = ElementsIn(more[index].Cell, more[index].Material);
            ElementRules[] pieces = cutter.Cut(more[index]);
            if (pieces.Length != known.End - known.First)
                throw DifferentProblems();
            foreach ((int element, ElementRules piece) in known.All.Zip(pieces))
            {
                bool agrees = Math.Abs(piece.VolumeFraction - rules[element].VolumeFraction) < SameFraction;
                rules[element] = agrees ? piece : throw DifferentProblems();
            }
        });
        if (Array.Exists(sketches, element => this[element].IsSketch))
            throw DifferentProblems();
        tasks = [.. tasks.Concat(more).DistinctBy(FirstOf).OrderBy(FirstOf)];
    }

    /// <summary>
    /// Cuts the ghosts whose links a sketch cannot give: the pieces of split cells, and the finer cells beside those.
    /// </summary>
    /// <param name="splitGhosts">The sketches that are one of several pieces.</param>
    public void CompleteForLinks(IEnumerable<int> splitGhosts)
    {
        int[] split = [.. splitGhosts, .. Enumerable.Range(0, Count).Where(own => rules[own].Pieces is not null)];
        IEnumerable<CellId> finer = split.Select(CellOf).Distinct()
            .SelectMany(cell => Tree.Touching(cell).Where(other => other.Level > cell.Level)).Distinct();
        Complete(split.Concat(finer.SelectMany(cell => ElementsIn(cell).All)));
    }
}
