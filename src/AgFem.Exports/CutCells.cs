using AgFem.Aggregation;
using AgFem.Cutting;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Exports;

/// <summary>The cells that a cut holds. The caller's mesh has one set of unknowns in each, so none is split.</summary>
/// <param name="Pieces">The cells before their pieces were joined.</param>
/// <param name="Mesh">The elements of the aggregates, all with their rules.</param>
/// <param name="Aggregates">Their roots.</param>
/// <param name="IsAsked">Whether a cell is the caller's own, and not just held for the sake of those.</param>
/// <param name="Totals">Those of the whole domain, where they are known.</param>
internal sealed record CutCells(
    ElementMesh Pieces, ElementMesh Mesh, Aggregates Aggregates, Func<CellId, bool> IsAsked, Measures? Totals)
{
    public CutOptions Options => Pieces.Model.Options;

    /// <summary>
    /// A caller that gives a block has no way to exchange roots, so the cut takes in all that could influence it. These
    /// are the released widths, and no automatic rule for roots may look further.
    /// </summary>
    public static int HaloOf(int dimension) => (4 * dimension) + 11;

    /// <summary>A block of a uniform grid with its halo, or all of the grid.</summary>
    public static CutCells InBlock(CutModel model, RootRule rule, CellBlock? block)
    {
        CellBlock asked = block ?? model.Grid.AllCells;
        int halo = HaloOf(model.Grid.Dimension);
        var margin = new Index3(halo, halo, halo);
        var wanted = new CellBlock(asked.From - margin, asked.To + margin);

        // The other rules follow a path of any length to a root, so no halo is wide enough for them.
        bool hasHalo = block is not null && (rule == RootRule.Auto || rule == RootRule.InteriorFirst);
        ElementMesh pieces = ElementMesh.Build(model, new CellTree(model.Grid), hasHalo ? wanted.Overlaps : null);
        ElementMesh mesh = pieces.Unsplit();
        Measures? totals = block is null ? Measures.Of(mesh) : null;
        return new CutCells(pieces, mesh, Aggregates.Build(mesh, rule), asked.Contains, totals);
    }

    /// <summary>All ranks call it together.</summary>
    public static CutCells OnLeaves(CutModel model, RootRule rule, Leaves leaves, Communicator ranks)
    {
        ElementMesh pieces = ElementMesh.Build(model, leaves.Tree, new CellSet(leaves.Owned).MayMeet);
        ElementMesh own = pieces.Unsplit();
        if (ranks.Sum(own.Count) == 0)
            throw BackgroundGrid.EmptyDomain();
        var aggregates = Aggregates.Build(own, rule, ranks, alsoLeading: leaves.Ghosts);
        Measures totals = ranks.Gather([Measures.Of(own)]).Aggregate((sum, part) => sum + part);

        // Ghosts came as sketches, but the caller integrates some of them, and penalties draw on the others.
        ElementMesh mesh = own;
        if (ranks.AreSeveral)
        {
            var held = new CellSet(aggregates.Mesh.Ids.Select(id => id.Cell));
            pieces = ElementMesh.Build(model, leaves.Tree, held.MayMeet, earlier: pieces);
            mesh = pieces.Unsplit();
            if (!mesh.Ids.SequenceEqual(aggregates.Mesh.Ids))
                throw new InputException("The ranks disagree on which cells meet the domain. Give all the same shape.");
        }

        return new CutCells(pieces, mesh, aggregates, cell => !own.ElementsIn(cell).IsEmpty, totals);
    }

    /// <summary>Whether a cell holds or touches material that no short path joins to its own.</summary>
    public bool IsAtGap(CellId cell) => IsAsked(cell) && Pieces.ElementsIn(cell).All.Any(element =>
        Pieces[element].Gap is not null
        || (Pieces[element].Patches.Length > 0 && Pieces.Tree.Touching(cell).Append(cell)
            .SelectMany(near => Pieces.ElementsIn(near).All)
            .Except(Pieces.Around(element, 2 * Pieces.Grid.Dimension)).Any()));
}
