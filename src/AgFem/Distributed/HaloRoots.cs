using System.Collections;
using AgFem.Aggregation;
using AgFem.Cutting;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Distributed;

/// <summary>
/// The aggregates and bodies on a halo, as one process would find them. Each rank aggregates a halo that is wide enough
/// to settle its own cells, and learns the roots of the rest from their owners.
/// </summary>
internal sealed class HaloRoots
{
    private readonly Ranks ranks;

    /// <param name="own">The rank's cells.</param>
    /// <param name="territories">Who owns the others.</param>
    /// <param name="ranks">The ranks.</param>
    /// <param name="rule">Null makes every cell a root.</param>
    /// <param name="workers">The threads.</param>
    public HaloRoots(ElementMesh own, Territories territories, Ranks ranks, RootRule? rule, Workers workers)
    {
        this.ranks = ranks;

        // Only the automatic rule bounds the distance to a root. Under the others, the halo grows until it suffices.
        int width = Math.Max(AutomaticRoots.Influence(own.Grid.Dimension), Surroundings.Width(AutomaticRoots.Reach));
        int[] roots;
        while (true)
        {
            Halo = new Halo(own, territories, ranks, width);
            Graph = new CellGraph(Halo.Mesh, workers);
            bool isWhole = width >= own.Grid.Counts.ToVec3().MaxAbs;
            roots = rule is { } chosen
                ? Aggregates.RootsOf(Graph, chosen, isWhole && own.Count > 0 ? null : width)
                : Sweeps.Seeds(Graph, _ => true);
            int needed = ranks.Max(Halo.OwnCells.Select(cell => WidthFor(cell, roots[cell])).DefaultIfEmpty().Max());
            if (isWhole || needed <= width)
                break;
            width = needed;
        }

        Roots = Array.ConvertAll(Halo.Share(own => Halo.Mesh.Cells[roots[Halo.OwnCells[own]]]), Halo.Mesh.Find);
    }

    public Halo Halo { get; }

    public CellGraph Graph { get; }

    /// <summary>The root of each cell, or -1 near the rim, where it lies beyond the halo.</summary>
    public int[] Roots { get; }

    /// <summary>
    /// Numbers the bodies in the order of their first cells. Each rank joins its own cells into pieces, which are
    /// named by their first cells, and all ranks then join the pieces.
    /// </summary>
    public (int[] BodyOf, int Count) LabelBodies(BitArray isOwn)
    {
        IEnumerable<(int Cell, int Next)> Links(bool toOwn)
        {
            foreach (int cell in Halo.OwnCells)
            {
                for (int face = 0; face < 2 * Graph.Dimension; face += 2)
                {
                    if (Graph.NeighborsOf(cell)[face] is >= 0 and int next && isOwn[next] == toOwn)
                        yield return (cell, next);
                }
            }
        }

        var cells = new DisjointSets(Graph.Count);
        foreach ((int cell, int next) in Links(toOwn: true))
            cells.Unite(cell, next);
        long[] pieceOf = Halo.Share(own => Halo.Mesh.Cells[cells.Find(Halo.OwnCells[own])]);

        long[] pieces = ranks.Gather([.. Halo.OwnCells.Select(cell => pieceOf[cell]).Distinct()]);
        Array.Sort(pieces);
        var bodies = new DisjointSets(pieces.Length);
        (long, long)[] joints =
            [.. Links(toOwn: false).Select(link => (pieceOf[link.Cell], pieceOf[link.Next])).Distinct()];
        foreach ((long piece, long other) in ranks.Gather(joints))
            bodies.Unite(Array.BinarySearch(pieces, piece), Array.BinarySearch(pieces, other));
        (int[] bodyOfPiece, int[] firsts) = bodies.Close();
        return (Array.ConvertAll(pieceOf, piece => bodyOfPiece[Array.BinarySearch(pieces, piece)]), firsts.Length);
    }

    private int WidthFor(int cell, int root) => root == Sweeps.NoRoot
        ? 2 * Halo.Width
        : Surroundings.Width((int)(Graph.PositionOf(cell) - Graph.PositionOf(root)).ToVec3().MaxAbs);
}
