using AgFem.Interop;
using AgFem.Spaces;

namespace AgFem.Distributed;

/// <summary>
/// Which rows a rank forms, which cells it integrates for them, and what its unknowns are called on all ranks. An
/// unknown belongs to the owner of the first cell around its n-face.
/// </summary>
internal sealed class Duties
{
    private const byte Assemble = (byte)agfem_duty.AGFEM_DUTY_ASSEMBLE, Own = (byte)agfem_duty.AGFEM_DUTY_OWN;

    private readonly AggregatedSpace space;
    private readonly List<int> touched = [];

    /// <param name="space">The space on the rank's cells and its ghosts.</param>
    /// <param name="own">The rank's cells.</param>
    /// <param name="leading">The cells whose unknowns have rows here.</param>
    /// <param name="coupled">At least the cells that touch those unknowns. The space is right on all of these.</param>
    /// <param name="condenses">Whether the bubbles of integrated cells are eliminated, which takes their rows.</param>
    /// <param name="territories">Who owns the ghosts.</param>
    /// <param name="ranks">The ranks.</param>
    public Duties(
        AggregatedSpace space, int[] own, int[] leading, int[] coupled, bool condenses,
        Territories territories, Ranks ranks)
    {
        this.space = space;
        bool[] hasRows = TouchedBy(leading);
        Integrated = Array.FindAll(coupled, cell => TouchedBy(cell).Exists(nFace => hasRows[nFace]));
        OfCells = new byte[space.Aggregates.Cut.Count];
        Array.ForEach(Integrated, cell => OfCells[cell] = Assemble);
        Array.ForEach(own, cell => OfCells[cell] = Own);

        bool[] isUsed = TouchedBy(Integrated);
        int[] localOf = new int[space.Basis.Count];
        for (int local = 0; local < space.Basis.NFaces.Length; local++)
            Array.ForEach(space.Basis.NFaces[local].Functions, function => localOf[function] = local);
        bool[] isBubble =
            [.. space.Basis.NFaces.Select(local => Enumerable.Range(0, space.Basis.Dimension).All(local.Spans))];

        (OfUnknowns, UnknownIndices) = (new byte[space.FreeCount], new int[space.FreeCount]);
        List<int> owned = [], ghosts = [];
        for (int unknown = 0; unknown < space.FreeCount; unknown++)
        {
            (int cell, int local) = (CellOf(unknown), localOf[space.Slots[unknown] % localOf.Length]);
            int nFace = space.NFaces.Of(cell)[local];
            bool isFormed = hasRows[nFace] || (condenses && isBubble[local] && OfCells[cell] == Assemble);
            OfUnknowns[unknown] = OfCells[cell] == Own ? Own : isFormed ? Assemble : default;
            UnknownIndices[unknown] = -1;
            if (isUsed[nFace])
                (OfCells[cell] == Own ? owned : ghosts).Add(unknown);
        }

        long[] counts = ranks.Gather([(long)owned.Count]);
        UnknownCount = counts.Sum();
        if (UnknownCount * space.Components > int.MaxValue)
        {
            throw new InputException(
                $"The problem has {UnknownCount:0.0e0} unknowns, which is more than Trilinos can index in 32 bits. "
                + "Lower grid.cells or space.order.",
                "grid.cells");
        }

        int next = (int)counts.Take(ranks.Rank).Sum();
        owned.ForEach(unknown => UnknownIndices[unknown] = next++);
        AskOwners(owned, ghosts, territories, ranks);
    }

    public int[] Integrated { get; }

    public byte[] OfCells { get; }

    public byte[] OfUnknowns { get; }

    /// <summary>For each free unknown its index among those of all ranks, or -1 if no integrated cell has it.</summary>
    public int[] UnknownIndices { get; }

    /// <summary>The free unknowns of all ranks.</summary>
    public long UnknownCount { get; }

    private int CellOf(int unknown) => (int)(space.Slots[unknown] / (space.Components * space.Basis.Count));

    /// <summary>
    /// The n-faces whose unknowns a cell may have, with repeats. The list is valid until the next call.
    /// </summary>
    private List<int> TouchedBy(int cell)
    {
        touched.Clear();
        touched.AddRange(space.NFaces.Of(cell));
        foreach (int nFace in space.NFaces.Of(cell))
        {
            if (!space.Ownership.IsWellPosed(nFace))
                touched.AddRange(space.NFaces.Of(space.Ownership.OwnerOf(nFace)));
        }

        return touched;
    }

    private bool[] TouchedBy(int[] cells)
    {
        bool[] flags = new bool[space.NFaces.Count];
        foreach (int cell in cells)
        {
            foreach (int nFace in TouchedBy(cell))
                flags[nFace] = true;
        }

        return flags;
    }

    private void AskOwners(List<int> owned, List<int> ghosts, Territories territories, Ranks ranks)
    {
        ILookup<int, int> byOwner =
            ghosts.ToLookup(unknown => territories.OwnerOf(space.Aggregates.Graph.PositionOf(CellOf(unknown))));
        int[][] asked = [.. Enumerable.Range(0, ranks.Count).Select(rank => byOwner[rank].ToArray())];
        long[][] questions = ranks.Exchange(Array.ConvertAll(asked, some => Array.ConvertAll(some, space.KeyOf)));

        long[] keys = [.. owned.Select(space.KeyOf)];
        int[] indices = [.. owned.Select(unknown => UnknownIndices[unknown])];
        Array.Sort(keys, indices);
        int Answer(long key) => Array.BinarySearch(keys, key) is >= 0 and int place
            ? indices[place]
            : throw new InvalidOperationException("Two ranks disagree on an unknown.");
        int[][] answers = ranks.Exchange(Array.ConvertAll(questions, some => Array.ConvertAll(some, Answer)));
        foreach ((int unknown, int index) in asked.SelectMany(some => some).Zip(answers.SelectMany(some => some)))
            UnknownIndices[unknown] = index;
    }
}
