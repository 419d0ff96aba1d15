using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Mesh;

/// <summary>
/// Finds the rank that owns a cell, for any partition. Each cell is registered with a rank that follows from its name,
/// so no rank holds more than its share of the list. All ranks call each method together.
/// </summary>
internal sealed class CellDirectory
{
    private const int Nobody = -1;

    private readonly Communicator ranks;
    private readonly Dictionary<CellId, int> registered = [];
    private readonly Dictionary<CellId, int> known = [];

    public CellDirectory(ElementMesh own, Communicator ranks)
    {
        this.ranks = ranks;
        foreach ((int rank, CellId[] cells) in ranks.Exchange(ByRegistrar(own.Ids.Select(id => id.Cell))).Index())
            Array.ForEach(cells, cell => registered[cell] = rank);
    }

    /// <summary>For each rank, the items whose cells it owns. Those of cells without elements are dropped.</summary>
    public T[][] ByOwner<T>(IEnumerable<T> items, Func<T, CellId> cellOf)
    {
        T[] all = [.. items];
        CellId[][] asked = ByRegistrar(all.Select(cellOf).Where(cell => known.TryAdd(cell, Nobody)));
        int[][] owners = ranks.Ask(asked, cells => cells.Select(cell => registered.GetValueOrDefault(cell, Nobody)));
        foreach ((CellId cell, int owner) in asked.SelectMany(part => part).Zip(owners.SelectMany(part => part)))
            known[cell] = owner;
        return ranks.ByRank(all, item => known[cellOf(item)]);
    }

    /// <summary>What the owners of some cells say of them.</summary>
    public IEnumerable<T> Ask<T>(IEnumerable<CellId> cells, Func<CellId, IEnumerable<T>> answer)
        where T : unmanaged =>
        ranks.Ask(ByOwner(cells, cell => cell), asked => asked.SelectMany(answer)).SelectMany(part => part);

    /// <summary>Sends each item to the owner of its cell, and returns those that arrive.</summary>
    public IEnumerable<T> Deliver<T>(IEnumerable<T> items, Func<T, CellId> cellOf)
        where T : unmanaged => ranks.Exchange(ByOwner(items, cellOf)).SelectMany(part => part);

    private CellId[][] ByRegistrar(IEnumerable<CellId> cells) =>
        ranks.ByRank(cells, cell => (int)((uint)cell.GetHashCode() % ranks.Count));
}
