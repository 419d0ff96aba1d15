using AgFem.Grids;
using AgFem.Mesh;

namespace AgFem.Aggregation;

/// <summary>
/// Finds the ghosts that a rank needs, by following what functions depend on. The owners are asked at each step, so no
/// width of a halo is assumed. Every set here lists cells of other ranks, and stands for the rank's own cells too.
/// </summary>
/// <remarks>
/// The sources of a cell are those whose n-faces can give it coefficients. A hanging n-face takes them from a coarser
/// neighbour; an ill-posed one, of the cell or of that neighbour, from a root; and that root may hang in turn.
/// </remarks>
internal sealed class GhostClosure
{
    private readonly GhostedMesh touching;
    private readonly Root[] roots;
    private readonly ILookup<CellId, CellId> sourcesOf, dependentsOf;

    /// <param name="touching">A rank's elements, with those that touch them.</param>
    /// <param name="roots">The root of each of these.</param>
    public GhostClosure(GhostedMesh touching, Root[] roots)
    {
        (this.touching, this.roots) = (touching, roots);
        Dependency[] onMasters =
        [
            .. from cell in OwnCells()
               where cell.Level > 0
               from master in MastersOf(cell)
               select new Dependency(cell, master),
        ];
        ILookup<CellId, CellId> extendersOfMasters = Directory
            .Ask(onMasters.Select(on => on.Source).Distinct(), OnExtenders).ToLookup(on => on.Cell, on => on.Source);
        Dependency[] all =
        [
            .. onMasters
                .Concat(OwnCells().SelectMany(OnExtenders))
                .Concat(onMasters.SelectMany(
                    on => extendersOfMasters[on.Source], (on, root) => on with { Source = root }))
                .Distinct(),
        ];
        sourcesOf = all.ToLookup(on => on.Cell, on => on.Source);
        dependentsOf = Directory.Deliver(all, on => on.Source).ToLookup(on => on.Source, on => on.Cell);
    }

    private CellDirectory Directory => touching.Directory;

    private CellTree Tree => touching.Mesh.Tree;

    /// <summary>The cells that may have an entry of the matrix in common with some cells.</summary>
    public HashSet<CellId> CoupledTo(IEnumerable<CellId> cells)
    {
        HashSet<CellId> sources = Following(Ghosts(cells), sourcesOf);
        HashSet<CellId> sharingAnNFace = WithTouching(sources);
        HashSet<CellId> sharingAnUnknown = Following(sharingAnNFace, dependentsOf);

        // An interface on a grid plane joins the unknowns of two cells.
        ElementMesh own = touching.Own;
        bool hasInterfaces =
            touching.Ranks.Sum(Enumerable.Range(0, own.Count).Count(i => own[i].Interfaces.Length > 0)) > 0;
        return hasInterfaces ? WithTouching(sharingAnUnknown) : sharingAnUnknown;
    }

    /// <summary>What a space must be built on, to give some cells the same functions as the whole mesh does.</summary>
    public HashSet<CellId> Settling(HashSet<CellId> cells)
    {
        HashSet<CellId> sources = Following(cells, sourcesOf);
        HashSet<CellId> sharingAnNFace = WithTouching(sources);

        // A root that hangs on an n-face makes all of it well-posed, also the far end that it does not touch.
        HashSet<CellId> settling = Ghosts(sharingAnNFace.Concat(sharingAnNFace.SelectMany(HangingOn)));
        IEnumerable<CellId> rootsOfOwn = touching.OwnElements.Select(element => roots[element].Id.Cell);
        return Ghosts([.. settling, .. Directory.Ask(settling, RootsIn), .. Ghosts(rootsOfOwn)]);
    }

    private IEnumerable<CellId> OwnCells() =>
        touching.Own.Ids.Where((id, i) => i == 0 || id.Cell != touching.Own.CellOf(i - 1)).Select(id => id.Cell);

    private HashSet<CellId> Ghosts(IEnumerable<CellId> cells) =>
        [.. cells.Where(cell => touching.Own.ElementsIn(cell).IsEmpty)];

    private HashSet<CellId> WithTouching(HashSet<CellId> cells) =>
        Ghosts([.. cells, .. cells.SelectMany(Tree.Touching), .. touching.Ghosts.Select(touching.Mesh.CellOf)]);

    private HashSet<CellId> Following(HashSet<CellId> cells, ILookup<CellId, CellId> relation) =>
        Ghosts([.. cells, .. relation.SelectMany(ofOwn => ofOwn), .. Directory.Ask(cells, cell => relation[cell])]);

    private IEnumerable<CellId> MastersOf(CellId cell) =>
        cell.Level == 0 ? [] : Tree.Touching(cell).Where(other => other.Level < cell.Level).Distinct();

    private IEnumerable<CellId> HangingOn(CellId cell) =>
        Tree.Levels == 1 ? [] : Tree.Touching(cell).Where(other => other.Level > cell.Level);

    private IEnumerable<CellId> RootsIn(CellId cell) =>
        touching.Mesh.ElementsIn(cell).All.Select(element => roots[element].Id.Cell);

    /// <summary>For an own cell: the roots that may extend over its n-faces, and what those hang on.</summary>
    private IEnumerable<Dependency> OnExtenders(CellId cell)
    {
        bool isExtended = false;
        foreach (int element in touching.Mesh.ElementsIn(cell))
            isExtended |= roots[element].Id != touching.Mesh.Ids[element];
        return !isExtended ? [] : Tree.Touching(cell).Append(cell).SelectMany(RootsIn).Distinct()
            .SelectMany(root => MastersOf(root).Append(root)).Distinct().Select(source => new Dependency(cell, source));
    }

    private readonly record struct Dependency(CellId Cell, CellId Source);
}
