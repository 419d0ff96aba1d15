using System.Collections;
using AgFem.Aggregation;
using AgFem.Diagnostics;
using AgFem.Interop;
using AgFem.Mesh;
using AgFem.Spaces;

namespace AgFem.Distributed;

/// <summary>
/// One rank's part of a problem: its own cells, and the ghosts that give them and their rows of the matrix the same
/// functions as one process would. A ghost stays a sketch unless it is integrated here, or a wall may fix it.
/// </summary>
internal sealed class Portion
{
    private readonly Territories territories;
    private readonly Ranks ranks;
    private readonly int[] cellIndices;

    // The cells whose rows are formed here, and those that may add to these rows.
    private readonly int[] leading, coupled;

    public Portion(
        ElementMesh own, Territories territories, Ranks ranks, SpaceSettings settings, bool seeksFins, Workers workers)
    {
        (this.territories, this.ranks) = (territories, ranks);
        var far = new HaloRoots(
            own, territories, ranks, settings.Aggregation == AggregationKind.None ? null : settings.Roots, workers);
        Halo halo = far.Halo;
        FinFoot = seeksFins ? Fins.FirstFoot(far.Graph, far.Roots, halo.OwnCells) : null;
        var around = new Surroundings(far.Graph, far.Roots);
        BitArray isOwn = around.SetOf(halo.OwnCells);

        // In a Lagrangian basis, a coarse function of the solver spreads over the cells around its vertex.
        BitArray isLeading = around.WithMembers(isOwn);
        if (settings.Basis == BasisKind.Lagrange)
            isLeading.Or(around.WithNeighbors(isOwn));
        BitArray isCoupled = around.Coupled(isLeading);
        BitArray nearNarrows = around.SetOf(own.Narrows.Select(narrow => halo.Mesh.Find(narrow.Cell)));
        for (int layer = 0; layer < GapFinder.CellsInReach; layer++)
            nearNarrows = around.WithNeighbors(nearNarrows);
        BitArray isKept = around.Closure(new BitArray(isCoupled).Or(nearNarrows));

        int[] kept = [.. Enumerable.Range(0, isKept.Count).Where(cell => isKept[cell])];
        T[] Kept<T>(Func<int, T> valueOf) => [.. kept.Select(valueOf)];
        int[] PlacesOf(Func<int, bool> test) => [.. Enumerable.Range(0, kept.Length).Where(place => test(kept[place]))];
        Mesh = own.On(Kept(cell => halo.Mesh.Cells[cell]), Kept(cell => halo.Mesh[cell]));
        OwnCells = PlacesOf(isOwn.Get);
        (leading, coupled) = (PlacesOf(isLeading.Get), PlacesOf(isCoupled.Get));
        Mesh.Complete(PlacesOf(cell => halo.IsOnWall[cell] || nearNarrows[cell]));
        int[] roots = Kept(cell => Array.BinarySearch(kept, far.Roots[cell]));
        Aggregates = new Aggregates(new CellGraph(Mesh, workers), roots);

        (int[] bodyOf, BodyCount) = far.LabelBodies(isOwn);
        BodyOf = Kept(cell => bodyOf[cell]);
        int firstIndex = (int)ranks.Gather([(long)own.Count]).Take(ranks.Rank).Sum();
        int[] indices = halo.Share(cell => firstIndex + cell);
        cellIndices = Kept(cell => indices[cell]);
    }

    public ElementMesh Mesh { get; }

    /// <summary>Where the rank's own cells are in <see cref="Mesh"/>.</summary>
    public int[] OwnCells { get; }

    public Aggregates Aggregates { get; }

    /// <summary>See <see cref="Fins.FirstFoot"/>, which looks further than the ghosts that are kept.</summary>
    public long? FinFoot { get; }

    public int[] BodyOf { get; }

    public int BodyCount { get; }

    public Duties Duties { get; private set; } = null!;

    /// <summary>
    /// Numbers the unknowns across the ranks, and cuts the ghosts that turn out to be integrated here.
    /// </summary>
    public void Adopt(AggregatedSpace space, bool condenses)
    {
        Duties = new Duties(space, OwnCells, leading, coupled, condenses, territories, ranks);
        var around = new Surroundings(Aggregates.Graph, Aggregates.Roots);
        BitArray needsRules = around.WithSources(around.SetOf(Duties.Integrated));
        Mesh.Complete(Enumerable.Range(0, Mesh.Count).Where(needsRules.Get));
    }

    public unsafe agfem_share Describe(FlatModel flat) => new()
    {
        cell_index = flat.Pin(cellIndices),
        cell_duty = flat.Pin(Duties.OfCells),
        unknown_index = flat.Pin(Duties.UnknownIndices),
        unknown_duty = flat.Pin(Duties.OfUnknowns),
    };
}
