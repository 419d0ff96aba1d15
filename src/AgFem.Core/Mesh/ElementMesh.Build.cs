using System.Runtime.InteropServices;
using AgFem.Cutting;
using AgFem.Diagnostics;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Mesh;

internal sealed partial class ElementMesh
{
    private CutModel? model;

    /// <summary>The cells that bounds could not classify, ascending, to be cut again on demand.</summary>
    private CellTask[] tasks = [];

    public Measures Measures { get; private set; }

    public double Volume => Measures.Volume;

    public double Area => Measures.Area;

    /// <summary>
    /// By how much the divergence theorem fails between the volume and the surface rules, relative to the area.
    /// </summary>
    public double Defect => Measures.Defect(Grid);

    /// <summary>The places in cells where the boundary faces itself across a void.</summary>
    public Narrow[] Narrows { get; private set; } = [];

    public IReadOnlyList<string> Warnings { get; private set; } = [];

    private CutModel Model => model ?? throw new InvalidOperationException("This cut grid was not built from a shape.");

    /// <summary>Classifies and cuts the cells. The result does not depend on the number of threads.</summary>
    /// <exception cref="InputException">No cell of the whole grid meets the domain.</exception>
    public static ElementMesh Build(Shape shape, CartesianGrid grid, CutOptions options)
    {
        ElementMesh result = Build(new CutModel(shape, grid, options), options.Wanted);
        result.Warnings =
        [
            .. GapFinder.Warnings(grid, GapFinder.Gaps(result, result.Narrows)),
            .. options.Wanted is null ? result.Measures.Warnings(grid) : [],
        ];
        return result;
    }

    /// <summary>The same for the wanted cells, or for all, but without <see cref="Warnings"/>.</summary>
    public static ElementMesh Build(CutModel model, Func<CellBlock, bool>? wanted)
    {
        (CartesianGrid grid, CutOptions options) = (model.Grid, model.Options);
        (List<CellBlock> inner, CellTask[] tasks) = Classifier.Classify(model, wanted);
        var cut = new ElementRules?[tasks.Length];
        var narrows = new Narrow?[tasks.Length];
        var counts = PointCounts.For(grid.Dimension, options);
        options.Workers.For(
            tasks.Length, () => new CellCutter(model, counts, options.CompressSurfaces),
            (index, cutter) =>
            {
                cut[index] = cutter.Cut(tasks[index]);
                narrows[index] = cut[index] is { IsCut: true } ? Narrow.In(tasks[index].Cell, cutter.Geometry) : null;
            });

        ElementMesh result = Merge(grid, inner, tasks, cut);
        if (result.Count == 0 && wanted is null)
            throw BackgroundGrid.EmptyDomain();
        (result.model, result.tasks) = (model, tasks);
        result.Measure();
        result.Narrows = [.. narrows.OfType<Narrow>()];
        return result;
    }

    /// <summary>
    /// A rule one order above the space's, with positive weights and all points in the domain. It is made anew.
    /// </summary>
    public VolumeRule AccurateRule(int active) =>
        Model.AccurateCutters.Use(cutter => cutter.Subdivide(TaskOf(active)).Detached());

    /// <summary>Lends out <see cref="AccurateRule"/> for the length of a call, which saves a large copy.</summary>
    public T WithAccurateRule<T>(int active, Func<VolumeRule, T> use) =>
        Model.AccurateCutters.Use(cutter => use(cutter.Subdivide(TaskOf(active))));

    /// <summary>
    /// A cell's patch without compression: positive weights, and all points on the boundary. It is made anew.
    /// </summary>
    public SurfacePatch AccuratePatch(int active, int patch) =>
        Model.Cutters.Use(cutter => cutter.Cut(TaskOf(active))!.Patches[patch]);

    /// <summary>The physical part of an active cell, divided into at least this many parts along each axis.</summary>
    public CellMesh Tessellate(int active, int subdivisions, bool facetsOnly = false) =>
        Tessellator.Tessellate(Model, TaskOf(active), subdivisions, facetsOnly);

    /// <summary>The active cell of a point in the domain or within a thousandth of a cell of it, or -1.</summary>
    public int Locate(Vec3 point, out Vec3 unit) => Locate(point, out unit, out _);

    /// <summary>
    /// Also tells how many points nearby were tried. Among parts of a grid, the one with the fewest is right.
    /// </summary>
    public int Locate(Vec3 point, out Vec3 unit, out int probe)
    {
        int active = CellHolding(point);
        for (probe = 0; active < 0 && probe < 1000 && point.IsFinite; probe++)
        {
            // An additive recurrence spreads the probes evenly, so that they also find the inside of a sharp tip.
            var spread = new Vec3(
                probe * 0.8191725133961645 % 1, probe * 0.6710436067037893 % 1, probe * 0.5497004779019703 % 1);
            active = CellHolding(point + (2e-3 * (spread - (0.5 * Vec3.One)) * Grid.CellSize));
        }

        CellFrame? frame = active < 0 ? null : CellFrame.Of(Grid, CellOf(active));
        unit = frame?.ToUnit(point - frame.Origin) ?? default;
        return active;
    }

    /// <summary>The active cell of a point in the domain, or -1.</summary>
    public int CellHolding(Vec3 point)
    {
        point = Grid.Dimension == 2 ? point.With(2, 0) : point;
        int active = Grid.Box.Contains(point) ? Find(Grid.CellAt(point)) : -1;
        return active >= 0 && (!this[active].IsCut || TaskOf(active).Domain.Contains(point)) ? active : -1;
    }

    /// <summary>The part of the model near an active cell.</summary>
    public CellTask TaskOf(int active)
    {
        int low = 0, high = tasks.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = tasks[middle].Cell.CompareTo(CellOf(active)) < 0 ? (middle + 1, high) : (low, middle);
        }

        return low < tasks.Length && tasks[low].Cell == CellOf(active)
            ? tasks[low]
            : new CellTask(CellOf(active), Csg.True, []);
    }

    private static ElementMesh Merge(CartesianGrid grid, List<CellBlock> inner, CellTask[] tasks, ElementRules?[] cut)
    {
        long count = inner.Sum(block => block.CellCount) + cut.Count(cell => cell is not null);
        if (count > Array.MaxLength)
            throw new InputException(
                $"The domain has {count} cells, which is more than one process can hold. Use fewer cells.",
                "grid.cells");

        // Whole rows of inner cells are sorted, and the cut cells ascend already.
        List<(long First, int Length)> rows = [];
        foreach (CellBlock block in inner)
        {
            for (int z = block.From.Z; z < block.To.Z; z++)
            {
                for (int y = block.From.Y; y < block.To.Y; y++)
                    rows.Add((grid.IndexOf(new Index3(block.From.X, y, z)), block.To.X - block.From.X));
            }
        }

        long[] firsts = [.. rows.Select(row => row.First)];
        firsts.AsSpan().Sort(CollectionsMarshal.AsSpan(rows));
        long[] cells = new long[count];
        var parts = new ElementRules[count];
        int next = 0, task = 0;
        foreach ((long first, int length) in rows.Append((long.MaxValue, 0)))
        {
            for (; task < tasks.Length && grid.IndexOf(tasks[task].Cell.Position) < first; task++)
            {
                if (cut[task] is { } part)
                    (cells[next], parts[next++]) = (grid.IndexOf(tasks[task].Cell.Position), part);
            }

            parts.AsSpan(next, length).Fill(ElementRules.Inner);
            for (int x = 0; x < length; x++)
                cells[next++] = first + x;
        }

        return new ElementMesh(grid, cells, parts);
    }

    private void Measure()
    {
        int dimension = Grid.Dimension, whole = 0;
        double fractions = 0, flux = 0, wholeArea = 0;
        Vec3 closure = default;
        for (int active = 0; active < Count; active++)
        {
            whole += this[active].IsCut ? 0 : 1;
            fractions += this[active].IsCut ? this[active].VolumeFraction : 0;
            foreach (SurfacePatch patch in this[active].Patches)
            {
                Vec3 sum = default, moment = default;
                double area = 0;
                for (int q = 0; q < patch.Count; q++)
                {
                    var vector = Vec3.From(patch.AreaVectors.AsSpan(q * dimension, dimension));
                    (sum, moment) = (
                        sum + vector, moment + (vector * Vec3.From(patch.Points.AsSpan(q * dimension, dimension))));
                    area += patch.Weights[q];
                }

                flux += moment.Dot(Grid.CellSize) + sum.Dot(Grid.ToModel(CellOf(active), default) - Grid.Box.Center);
                (closure, wholeArea) = (closure + sum, wholeArea + area);
            }
        }

        Measures = new Measures((whole + fractions) * Grid.CellVolume, wholeArea, closure, flux);
    }
}
