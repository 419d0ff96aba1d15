using AgFem.Cutting;
using AgFem.Grids;

namespace AgFem.Mesh;

// A rank cuts its own cells, and knows others first as sketches.
internal sealed partial class ElementMesh
{
    public static InputException DifferentProblems() =>
        new("The ranks were given different input. Under mpirun, every rank must pass the same arguments.");

    /// <summary>
    /// Other cells of the same shape. Those that were cut here can be cut again, as they can on this grid.
    /// </summary>
    public ElementMesh On(long[] otherCells, ElementRules[] otherParts) =>
        new(Grid, otherCells, otherParts) { model = model, tasks = tasks };

    /// <summary>Cuts those of some active cells that are only sketches.</summary>
    public void Complete(IEnumerable<int> actives)
    {
        int[] sketches = [.. actives.Where(active => this[active].IsSketch)];
        if (sketches.Length == 0)
            return;
        var wanted = new CellPyramid(sketches.Select(active => Grid.CoordinatesOf(Cells[active])));
        CellTask[] more = Classifier.Classify(Model, wanted.MayMeet).Undecided;
        if (more.Length != sketches.Length)
            throw DifferentProblems();
        Model.Options.Workers.For(more.Length, NewCutter, (index, cutter) =>
        {
            int active = Find(more[index].Cell);
            parts[active] = cutter.Cut(more[index]) is { } cell
                && Math.Abs(cell.VolumeFraction - parts[active].VolumeFraction) < 1e-9
                ? cell
                : throw DifferentProblems();
        });
        tasks = [.. tasks.Concat(more).OrderBy(task => task.Cell)];
    }

    private CellCutter NewCutter() =>
        new(Model, PointCounts.For(Grid.Dimension, Model.Options), Model.Options.CompressSurfaces);
}
