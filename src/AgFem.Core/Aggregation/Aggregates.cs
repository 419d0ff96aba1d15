using System.Globalization;
using AgFem.Cutting;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Aggregation;

/// <summary>
/// The active cells in groups, each with one root whose functions extend over the others. Cells are active indices.
/// </summary>
internal sealed class Aggregates
{
    private const int SafeExtent = (2 * AutomaticRoots.Reach) + 1;

    private readonly Lazy<(int[] BodyOf, int Count)> bodies;

    public Aggregates(CellGraph graph, int[] roots)
    {
        (Graph, Roots) = (graph, roots);
        bodies = new(graph.LabelBodies);
        Count = Enumerable.Range(0, roots.Length).Count(IsRoot);
        MaxExtent = Math.Min(Count, 1);
        int longest = 0;
        foreach ((int root, Box3 box) in Boxes(BoxKind.Active))
        {
            if (box.Size.MaxAbs > MaxExtent)
                (MaxExtent, longest) = ((int)box.Size.MaxAbs, root);
        }

        Warnings = MaxExtent <= SafeExtent
            ? []
            :
            [
                $"The aggregate near {graph.PlaceOf(longest)} is {MaxExtent} cells long, so the solution there is "
                + "coarse and ill-conditioned. Set space.roots = \"auto\", or raise grid.cells.",
            ];
    }

    public CellGraph Graph { get; }

    public ElementMesh Cut => Graph.Cut;

    /// <summary>The root of each cell's aggregate.</summary>
    public int[] Roots { get; }

    /// <summary>The number of aggregates, single cells included.</summary>
    public int Count { get; }

    /// <summary>The longest side of an aggregate, in cells.</summary>
    public int MaxExtent { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The number of parts that no material joins through a face of a cell.</summary>
    public int BodyCount => bodies.Value.Count;

    /// <summary>
    /// With <see cref="RootRule.Auto"/>, a block and this many cells around it give the block the same roots, n-face
    /// owners, boxes and constraints as the whole grid does.
    /// </summary>
    /// <remarks>
    /// An n-face takes the root of a neighbouring cell, that root shares boxes with its own neighbours, and those hold
    /// their aggregates. Of the halo, only volume fractions, physical boxes and open faces are read.
    /// </remarks>
    public static int Halo(int dimension) => AutomaticRoots.Influence(dimension) + (2 * (1 + AutomaticRoots.Reach));

    /// <exception cref="InputException">The rule leaves a body without a root.</exception>
    public static Aggregates Build(ElementMesh cut, RootRule rule, Workers workers)
    {
        var graph = new CellGraph(cut, workers);
        return new Aggregates(graph, RootsOf(graph, rule));
    }

    /// <summary>
    /// With a limit on sweeps, cells that a root does not reach in time get <see cref="Sweeps.NoRoot"/>.
    /// </summary>
    public static int[] RootsOf(CellGraph graph, RootRule rule, int? sweeps = null)
    {
        if (rule == RootRule.Auto)
            return AutomaticRoots.Choose(graph);

        ElementMesh cut = graph.Cut;
        int[] roots = Sweeps.Seeds(graph, cell => !cut[cell].IsCut || graph.SupportOf(cell) >= rule.LeastFraction);
        List<int> orphans = Sweeps.Grow(graph, roots, sweeps ?? int.MaxValue);
        return orphans.Count == 0 || sweeps is not null ? roots : throw NoRootFound(graph, rule, orphans);
    }

    /// <summary>Makes every cell its own root, which leaves the space without aggregation.</summary>
    public static Aggregates Singletons(ElementMesh cut, Workers workers) =>
        new(new CellGraph(cut, workers), [.. Enumerable.Range(0, cut.Count)]);

    public int RootOf(int cell) => Roots[cell];

    public bool IsRoot(int cell) => Roots[cell] == cell;

    public int BodyOf(int cell) => bodies.Value.BodyOf[cell];

    /// <summary>The box around each aggregate that holds a cut cell, by root, in the root's unit coordinates.</summary>
    public Dictionary<int, Box3> Boxes(BoxKind kind)
    {
        Box3 Own(int cell) => kind == BoxKind.Physical && Cut[cell].IsCut ? Cut[cell].PhysicalBox : Box3.Unit;

        Dictionary<int, Box3> boxes = [];
        for (int cell = 0; cell < Roots.Length; cell++)
        {
            if (!Cut[cell].IsCut)
                continue;
            int root = Roots[cell];
            Box3 member = Own(cell).Shifted((Graph.PositionOf(cell) - Graph.PositionOf(root)).ToVec3());
            boxes[root] = member.Union(boxes.TryGetValue(root, out Box3 known) ? known : Own(root));
        }

        return boxes;
    }

    private static InputException NoRootFound(CellGraph graph, RootRule rule, List<int> orphans)
    {
        int fullest = orphans.MaxBy(graph.SupportOf);
        string wanted = rule == RootRule.Interior ? "lies wholly inside the domain" : $"is filled to {rule}";
        string fraction = graph.SupportOf(fullest).ToString("G3", CultureInfo.InvariantCulture);
        return new InputException(
            $"The body near {graph.PlaceOf(fullest)} has no root: none of its cells {wanted} (the fullest is filled "
            + $"to {fraction}). Set space.roots = \"auto\", which copes with thin walls, or raise grid.cells.",
            "space.roots");
    }
}
