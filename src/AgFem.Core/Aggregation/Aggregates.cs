using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Aggregation;

/// <summary>
/// The elements in groups, each with one root whose functions extend over the others. On several ranks it holds a
/// rank's elements and the ghosts that give them, and their rows of the matrix, the same functions as on one.
/// </summary>
internal sealed class Aggregates
{
    private const int SafeExtent = (2 * AutomaticRoots.Reach) + 1;

    private readonly int[] bodyOf;
    private readonly Dictionary<int, Bounds> bounds;

    private Aggregates(GhostedMesh ghosted, int[] roots, Dictionary<int, Bounds> bounds, BodyLabels bodies)
    {
        (Ghosted, Roots, this.bounds) = (ghosted, roots, bounds);
        (bodyOf, BodyCount) = (ghosted.Share(own => bodies.OfOwn[own]), bodies.Count);
        Count = ghosted.Ranks.Sum(ghosted.OwnElements.Count(IsRoot));

        // Extents are negated, so that the least of these is the first of the longest aggregates.
        static (double, ElementId) Rank((double Extent, ElementId Root, Vec3) entry) => (entry.Extent, entry.Root);
        (double, ElementId, Vec3)[] candidates =
        [
            .. bounds.Where(entry => ghosted.IsOwn(entry.Key))
                .Select(entry =>
                    (-entry.Value.Cells.Size.MaxAbs, Mesh.Ids[entry.Key], Mesh[entry.Key].PhysicalBox.Center))
                .OrderBy(Rank).Take(1),
        ];
        (double extent, ElementId root, Vec3 center) =
            ghosted.Ranks.Gather(candidates).OrderBy(Rank).FirstOrDefault();
        MaxExtent = (int)Math.Max(Math.Ceiling(-extent), Math.Min(Count, 1));
        string place = Mesh.Grid.ToModel(root.Cell, center).Format(Mesh.Grid.Dimension);
        Warnings = MaxExtent <= SafeExtent
            ? []
            :
            [
                $"The aggregate near {place} is {MaxExtent} cells long, so the solution there is coarse and "
                + "ill-conditioned. Set space.roots = \"auto\", or raise grid.cells.",
            ];
    }

    public GhostedMesh Ghosted { get; }

    public ElementMesh Mesh => Ghosted.Mesh;

    /// <summary>The root of each element's aggregate. A far ghost whose root is not held names itself.</summary>
    public int[] Roots { get; }

    /// <summary>The aggregates of all ranks, single elements included.</summary>
    public long Count { get; }

    /// <summary>The longest side of any aggregate, in widths of its root.</summary>
    public int MaxExtent { get; }

    public int BodyCount { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The elements whose unknowns have their rows of the matrix on this rank.</summary>
    public int[] Leading { get; private init; } = [];

    /// <summary>
    /// At least the elements that touch those unknowns. A space on this mesh is right on all of them.
    /// </summary>
    public int[] Coupled { get; private init; } = [];

    /// <summary>All ranks call it together.</summary>
    /// <param name="own">The rank's elements.</param>
    /// <param name="rule">Null makes every element its own root.</param>
    /// <param name="ranks">The ranks, or null for one.</param>
    /// <param name="leadsNeighbors">Whether the elements that touch the rank's own are leading too.</param>
    /// <param name="alsoLeading">Any further cells of other ranks that are to be.</param>
    /// <exception cref="InputException">The rule leaves a body without a root.</exception>
    public static Aggregates Build(
        ElementMesh own, RootRule? rule, Communicator? ranks = null, bool leadsNeighbors = false,
        IEnumerable<CellId>? alsoLeading = null)
    {
        var touching = GhostedMesh.Around(own, ranks ?? Communicator.Alone);
        Root[] roots = RootChoice.For(touching, rule);
        var bodies = BodyLabels.Of(touching);
        Member[] members = MembersOfOwnRoots(touching, roots);

        (GhostedMesh ghosted, HashSet<CellId> leading, HashSet<CellId> coupled) = (touching, [], []);
        if (touching.Ranks.AreSeveral)
        {
            var closure = new GhostClosure(touching, roots);
            leading.UnionWith(members.Select(member => member.Cell).Concat(alsoLeading ?? []));
            leading.UnionWith(leadsNeighbors ? touching.Ghosts.Select(touching.Mesh.CellOf) : []);
            coupled = closure.CoupledTo(leading);
            ghosted = touching.WithGhosts(closure.Settling(coupled));
        }

        ElementMesh mesh = ghosted.Mesh;
        ElementId[] rootIds = ghosted.Share(element => roots[touching.OwnElements[element]].Id);
        int Place(ElementId root, int element) =>
            root != mesh.Ids[element] && mesh.Find(root) is >= 0 and int place ? place : element;
        int[] OwnAnd(HashSet<CellId> cells) => cells.Count == 0
            ? ghosted.OwnElements
            : [.. Enumerable.Range(0, mesh.Count).Where(i => ghosted.IsOwn(i) || cells.Contains(mesh.CellOf(i)))];
        return new Aggregates(ghosted, [.. rootIds.Select(Place)], BoundsOf(members, ghosted), bodies)
        {
            Leading = OwnAnd(leading),
            Coupled = OwnAnd(coupled),
        };
    }

    public int RootOf(int element) => Roots[element];

    public bool IsRoot(int element) => Roots[element] == element;

    public int BodyOf(int element) => bodyOf[element];

    /// <summary>
    /// The box around a root's aggregate, in the root's unit coordinates. Null for a whole cell alone.
    /// </summary>
    public Box3? BoxOf(int root, BoxKind kind) =>
        bounds.TryGetValue(root, out Bounds box) ? (kind == BoxKind.Physical ? box.Material : box.Cells) : null;

    /// <summary>The cut elements, of any rank, in the aggregates of this rank's roots.</summary>
    private static Member[] MembersOfOwnRoots(GhostedMesh touching, Root[] roots)
    {
        ElementMesh mesh = touching.Mesh;
        IEnumerable<Member> members = touching.OwnElements.Where(element => mesh[element].IsCut)
            .Select(element => new Member(roots[element].Id, mesh.CellOf(element), mesh[element].PhysicalBox));
        return touching.Ranks.AreSeveral
            ? [.. touching.Directory.Deliver(members, member => member.Root.Cell)]
            : [.. members];
    }

    private static Dictionary<int, Bounds> BoundsOf(Member[] members, GhostedMesh ghosted)
    {
        ElementMesh mesh = ghosted.Mesh;
        Dictionary<int, Bounds> bounds = [];
        foreach ((ElementId id, CellId cell, Box3 material) in members)
        {
            int root = mesh.Find(id);
            Bounds known = bounds.GetValueOrDefault(root, new Bounds(mesh[root].PhysicalBox, Box3.Unit));
            Box3 InRoot(Box3 box) => Flattened(cell.InUnitsOf(id.Cell, box), mesh.Grid.Dimension);
            bounds[root] = new Bounds(known.Material.Union(InRoot(material)), known.Cells.Union(InRoot(Box3.Unit)));
        }

        if (!ghosted.Ranks.AreSeveral)
            return bounds;
        Bounds[] shared = ghosted.Share(own => bounds.GetValueOrDefault(ghosted.OwnElements[own]));
        foreach (int ghost in ghosted.Ghosts.Where(ghost => shared[ghost] != default))
            bounds[ghost] = shared[ghost];
        return bounds;
    }

    /// <summary>Halving a plane cell does not make it thinner.</summary>
    private static Box3 Flattened(Box3 box, int dimension) =>
        dimension == 3 ? box : new Box3(box.Min.With(2, 0), box.Max.With(2, 1));

    private readonly record struct Member(ElementId Root, CellId Cell, Box3 Material);

    private readonly record struct Bounds(Box3 Material, Box3 Cells);
}
