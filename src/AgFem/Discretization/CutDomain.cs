using System.Diagnostics;
using AgFem.Distributed;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Discretization;

/// <summary>The domain on the leaves of one tree.</summary>
/// <param name="Own">This rank's elements.</param>
/// <param name="CutCount">The elements of all ranks that the boundary cuts.</param>
/// <param name="InteriorCount">The others.</param>
/// <param name="Seconds">The time that it took.</param>
internal sealed record CutDomain(ElementMesh Own, long CutCount, long InteriorCount, double Seconds)
{
    public CellTree Tree => Own.Tree;

    /// <summary>Shares the leaves out among the ranks, and cuts them.</summary>
    /// <param name="setup">The problem.</param>
    /// <param name="tree">The cells.</param>
    /// <param name="earlier">A cut from the same set-up, whose rules serve again where a cell is unchanged.</param>
    public static CutDomain Of(ProblemSetup setup, CellTree tree, CutDomain? earlier = null)
    {
        var clock = Stopwatch.StartNew();
        Ranks ranks = setup.Ranks;
        Partition? partition = ranks.AreSeveral ? new Partition(setup.Shape, tree, ranks) : null;
        var own = ElementMesh.Build(setup.Shape, tree, partition is null ? null : partition.MayOwn, earlier?.Own);
        long cut = ranks.Sum(Enumerable.Range(0, own.Count).Count(element => own[element].IsCut));
        long all = ranks.Sum(own.Count);
        if (all == 0)
            throw BackgroundGrid.EmptyDomain();
        return new CutDomain(own, cut, all - cut, clock.Elapsed.TotalSeconds);
    }

    /// <summary>
    /// The place in <see cref="Own"/> of the element that holds a point, or -1 if it is another rank's, and the point's
    /// unit coordinates in it.
    /// </summary>
    public int Locate(IReadOnlyList<double> point, string key, Communicator ranks, out Vec3 unit)
    {
        Ensure.Length(point.Count, Own.Grid.Dimension, key);
        var at = Vec3.From([.. point]);
        int element = Own.Locate(at, out unit, out int tries);
        (int Tries, int Rank)[] finds = ranks.Gather<(int, int)>(element >= 0 ? [(tries, ranks.Rank)] : []);
        return finds.Length > 0
            ? (finds.Min().Rank == ranks.Rank ? element : -1)
            : throw new InputException(
                $"The point {at.Format(Own.Grid.Dimension)} is outside the domain. Move it inside, "
                + "or give more digits if it is meant to be on a curved boundary.",
                key);
    }
}
