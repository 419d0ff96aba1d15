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

        CellTask[] more = Classifier.Classify(Model, Tree, new CellSet(sketches.Select(CellOf)).MayMeet).Undecided;
        if (more.Length != sketches.Length)
            throw DifferentProblems();
        Model.Options.Workers.For(more.Length, () => NewCutter(Model), (index, cutter) =>
        {
            int element = ElementsIn(more[index].Cell).First;
            rules[element] = cutter.Cut(more[index]) is { } cut
                && Math.Abs(cut.VolumeFraction - rules[element].VolumeFraction) < SameFraction
                ? cut
                : throw DifferentProblems();
        });
        tasks = [.. tasks.Concat(more).OrderBy(task => task.Cell)];
    }
}
