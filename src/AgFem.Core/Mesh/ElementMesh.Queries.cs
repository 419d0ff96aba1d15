using AgFem.Cutting;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Mesh;

// What is not stored with an element, and is found by looking at the shape again.
internal sealed partial class ElementMesh
{
    /// <summary>A point counts as on the domain within this share of a background cell of it.</summary>
    private const double Nearness = 1e-3;

    /// <summary>A point counts as on a boundary or an interface within this share of the model's size.</summary>
    private const double OnSurface = 1e-9;

    /// <summary>So many points around one that may be on a surface are tried.</summary>
    private const int TriesOnSurface = 64;

    /// <summary>So many points around one that is off the domain are tried.</summary>
    private const int MostTries = 1000;

    /// <summary>Callers go from patch to patch and from neighbour to neighbour, so the latest cuts are kept.</summary>
    private readonly Tuple<int, SurfacePatch[]>?[] recentPatches = new Tuple<int, SurfacePatch[]>?[127];

    /// <summary>
    /// A rule one order above the space's, with positive weights and all points in the domain. It is made anew.
    /// </summary>
    public VolumeRule AccurateRule(int element) =>
        Model.AccurateCutters.Use(cutter => Subdivide(cutter, TaskOf(element), element).Detached());

    /// <summary>Lends out <see cref="AccurateRule"/> for the length of a call, which saves a large copy.</summary>
    public T WithAccurateRule<T>(int element, Func<VolumeRule, T> use) =>
        Model.AccurateCutters.Use(cutter => use(Subdivide(cutter, TaskOf(element), element)));

    /// <summary>An element's patch without compression: positive weights, and all points on the boundary.</summary>
    public SurfacePatch AccuratePatch(int element, int patch)
    {
        ref Tuple<int, SurfacePatch[]>? slot = ref recentPatches[element % recentPatches.Length];
        if (Volatile.Read(ref slot) is { } known && known.Item1 == element)
            return known.Item2[patch];
        SurfacePatch[] patches =
            Model.Cutters.Use(cutter => cutter.Cut(TaskOf(element), splits: this[element].Pieces is not null))
                .First(cut => cut.Piece == Ids[element].Piece).Patches;
        Volatile.Write(ref slot, Tuple.Create(element, patches));
        return patches[patch];
    }

    /// <summary>
    /// The elements that meet a region, ascending, each with a rule on its part in it. The rules have positive weights.
    /// </summary>
    /// <param name="region">Null for all of space.</param>
    /// <param name="except">What is taken out of the region, such as later ones.</param>
    public ElementPart[] PartsIn(Subdomain? region, IEnumerable<Subdomain> except)
    {
        var held = new CellSet(Ids.Select(id => id.Cell));
        (List<CellBlock> inner, CellTask[] crossed) =
            Classifier.Classify(Model, Model.Compile(region, except), Tree, held.MayMeet);
        (int Element, CellTask Region)[] near =
            [.. crossed.SelectMany(task => ElementsIn(task.Cell).All.Select(element => (element, task)))];
        var parts = new ElementPart[near.Length];
        Model.Options.Workers.For(near.Length, index => parts[index] = PartIn(near[index].Element, near[index].Region));
        return
        [
            .. inner.SelectMany(block => block.Cells()).SelectMany(cell => ElementsIn(cell).All)
                .Select(element => new ElementPart(element, null))
                .Concat(parts.Where(part => part.Rule is not { Count: 0 }))
                .OrderBy(part => part.Element),
        ];
    }

    /// <summary>
    /// An element's material, divided into at least this many parts along each axis. Its facets are those of the
    /// domain's boundary and, if asked, of its interfaces.
    /// </summary>
    public CellMesh Tessellate(int element, int subdivisions, bool facetsOnly = false, bool withInterfaces = false) =>
        Tessellator.Tessellate(
            Model, TaskOf(element),
            new MeshChoice(facetsOnly, withInterfaces, this[element].Pieces, this[element].Piece), subdivisions);

    /// <summary>As <see cref="Tessellate"/>, without facets, and with whole boxes left whole.</summary>
    public CellMesh Fill(int element, int subdivisions) => Tessellator.Tessellate(
        Model, TaskOf(element),
        new(false, false, this[element].Pieces, this[element].Piece) { WithFacets = false, WithBoxes = true },
        subdivisions);

    /// <summary>The element of a point in the domain or very near it, or -1.</summary>
    public int Locate(Vec3 point, out Vec3 unit) => Locate(point, out unit, out _);

    /// <summary>
    /// Also tells how far down the order of preference it is. Among parts of a mesh, the least is right.
    /// </summary>
    public int Locate(Vec3 point, out Vec3 unit, out int tries)
    {
        int element = ElementHolding(point), last = Model.Materials.Length - 1, step = 0;

        // A point on a boundary belongs to that side of a gap, and one on an interface to the later material.
        double rounding = Math.Max(OnSurface * Grid.Box.Size.MaxAbs, 16 * Grid.Tolerance);
        for (int k = 0; k < TriesOnSurface && (element < 0 || Ids[element].Material < last); k++)
        {
            if (ElementHolding(point + (rounding * Spread(k))) is var other and >= 0
                && (element < 0 || Ids[other].Material > Ids[element].Material))
            {
                (element, step) = (other, k + 1);
            }
        }

        tries = step + ((TriesOnSurface + 1) * (element < 0 ? last + 1 : last - Ids[element].Material));

        // The nearest material comes first, so the search starts at the size of the point's own cell.
        for (int level = element < 0 && point.IsFinite ? Tree.LeafAt(point).Level : -1; level >= 0; level--)
        {
            for (int k = 0; element < 0 && k < MostTries; k++, tries++)
                element = ElementHolding(point + (Nearness * CellId.WidthAt(level) * Spread(k) * Grid.CellSize));
        }

        CellFrame? frame = element < 0 ? null : CellFrame.Of(Grid, CellOf(element));
        unit = frame?.ToUnit(point - frame.Origin) ?? default;
        return element;
    }

    /// <summary>The element of a point in the domain, or -1.</summary>
    public int ElementHolding(Vec3 point)
    {
        point = Grid.Dimension == 2 ? point.With(2, 0) : point;
        if (!Grid.Box.Contains(point))
            return -1;
        foreach (int element in ElementsIn(Tree.LeafAt(point)))
        {
            if (Holds(element, point))
                return element;
        }

        return -1;
    }

    /// <summary>Whether a point of an element's cell is in the element.</summary>
    public bool Holds(int element, Vec3 point) =>
        !this[element].IsCut || (TaskOf(element).Domain.Contains(point) && IsNearestPiece(element, point));

    /// <summary>Whether no other piece of the element's cell and material is nearer to a point.</summary>
    public bool IsNearestPiece(int element, Vec3 point) =>
        this[element].Pieces is not { } pieces || pieces.PieceAt(point) == this[element].Piece;

    /// <summary>Points spread evenly in [-1, 1]^3 by an additive recurrence, which also find a sharp tip.</summary>
    private static Vec3 Spread(int k) =>
        (2 * new Vec3(k * 0.8191725133961645 % 1, k * 0.6710436067037893 % 1, k * 0.5497004779019703 % 1)) - Vec3.One;

    private SegmentRule Subdivide(CellCutter cutter, CellTask task, int element) =>
        cutter.Subdivide(task, this[element].Pieces, this[element].Piece);

    private ElementPart PartIn(int element, CellTask region)
    {
        if (region.Domain == Csg.True)
            return new ElementPart(element, null);
        CellTask task = TaskOf(element);
        task = task with
        {
            Domain = Csg.Both(task.Domain, region.Domain),
            Facets = [.. task.Facets.Union(region.Facets)],
        };
        return new ElementPart(element, Model.Cutters.Use(cutter => Subdivide(cutter, task, element).Detached()), task);
    }
}

/// <summary>The part of an element that lies in a region. Its rule and task are null where that is all of it.</summary>
internal readonly record struct ElementPart(int Element, VolumeRule? Rule, CellTask? Task = null);
