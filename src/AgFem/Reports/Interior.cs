using System.Text.Json.Nodes;
using AgFem.Discretization;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Reports;

/// <summary>
/// What the cutting plane of a report shows: a box around the material of each cell, with a lattice of samples in it.
/// </summary>
internal sealed class Interior
{
    /// <summary>It adds under a megabyte to a page.</summary>
    private const int MostSamples = 60_000;

    private const int MostSamplesAlongACell = 5;

    private readonly JsonObject fields = [];

    // For the samples of all ranks. The others are in a cut cell's box but off the domain, where fields are extended.
    private readonly bool[] isInDomain;

    public Interior(DiscreteProblem model)
    {
        ElementMesh mesh = model.Mesh;
        (int Cell, Box3 Box)[] boxes = [.. model.OwnCells.Select(cell => (cell, BoxOf(mesh, cell)))];
        long count = model.Ranks.Sum(boxes.Length);
        for (double side = Math.Cbrt(model.Volume / MostSamples); count > MostSamples; side *= 1.25)
        {
            boxes = Merged(boxes, side);
            count = model.Ranks.Sum(boxes.Length);
        }

        int along = Math.Clamp((int)Math.Cbrt((double)MostSamples / count), 1, MostSamplesAlongACell);
        Vec3[] lattice = [.. Enumerable.Range(0, along * along * along).Select(i => along == 1
            ? 0.5 * Vec3.One
            : new Vec3(i % along, i / along % along, i / along / along) / (along - 1))];
        List<bool> inDomain = new(Points.Capacity = Sources.Capacity = boxes.Length * lattice.Length);
        foreach ((int cell, Box3 box) in boxes)
        {
            Box3 own = BoxOf(mesh, cell);
            Cells.Add(cell);
            foreach (Vec3 unit in lattice)
            {
                Points.Add(own.Min + (unit * own.Size));
                Sources.Add(cell);
                inDomain.Add(mesh.Holds(cell, Points[^1]));
            }
        }

        isInDomain = model.Ranks.Gather(inDomain.ToArray());
        Box3[] all = model.Ranks.Gather([.. boxes.Select(entry => entry.Box)]);
        JsonArray Corners(Func<Box3, Vec3> corner) =>
            new([.. Enumerable.Range(0, 3).Select(axis => Scene.Levels(all.Length, i => corner(all[i])[axis]))]);
        Json = new JsonObject
        {
            ["count"] = all.Length,
            ["side"] = along,
            ["min"] = Corners(box => box.Min),
            ["max"] = Corners(box => box.Max),
            ["fields"] = fields,
        };
    }

    public JsonObject Json { get; }

    /// <summary>For each box of this rank, the cell that it shows.</summary>
    public List<int> Cells { get; } = [];

    /// <summary>This rank's samples, box by box, with x running fastest.</summary>
    public List<Vec3> Points { get; } = [];

    /// <summary>For each of <see cref="Points"/>, its cell.</summary>
    public List<int> Sources { get; } = [];

    /// <summary>Adds a field, given at the samples of all ranks, and its range within the domain.</summary>
    public void Add(string name, Func<int, double> valueAtPoint)
    {
        double min = double.MaxValue, max = double.MinValue;
        JsonObject field = Scene.Levels(isInDomain.Length, i =>
        {
            double value = valueAtPoint(i);
            if (isInDomain[i] && double.IsFinite(value))
                (min, max) = (double.MinNative(min, value), double.MaxNative(max, value));
            return value;
        });
        if (min <= max)
            field["inside"] = new JsonObject { ["min"] = min, ["max"] = max };
        fields[name] = field;
    }

    private static Box3 BoxOf(ElementMesh mesh, int cell)
    {
        (CellId id, Box3 unit) = (mesh.CellOf(cell), mesh[cell].PhysicalBox);
        return new Box3(mesh.Grid.ToModel(id, unit.Min), mesh.Grid.ToModel(id, unit.Max));
    }

    /// <summary>Joins the boxes in each cube of a lattice. The largest of them stands for all.</summary>
    private static (int Cell, Box3 Box)[] Merged((int Cell, Box3 Box)[] boxes, double side) =>
    [
        .. boxes
            .GroupBy(entry => entry.Box.Center / side is var at
                ? new Vec3(Math.Floor(at.X), Math.Floor(at.Y), Math.Floor(at.Z))
                : default)
            .Select(group => (
                group.MaxBy(entry => entry.Box.Size.Length).Cell,
                group.Aggregate(Box3.Empty, (all, entry) => all.Union(entry.Box)))),
    ];
}
