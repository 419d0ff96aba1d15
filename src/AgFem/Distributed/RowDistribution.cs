using AgFem.Aggregation;
using AgFem.Interop;
using AgFem.Mesh;
using AgFem.Spaces;

namespace AgFem.Distributed;

/// <summary>
/// Which rows a rank forms, which elements it integrates for them, and what its unknowns are called on all ranks. An
/// unknown belongs to the owner of the first element around its n-face.
/// </summary>
internal sealed class RowDistribution
{
    private const byte Assemble = (byte)agfem_duty.AGFEM_DUTY_ASSEMBLE, Own = (byte)agfem_duty.AGFEM_DUTY_OWN;

    private readonly AggregatedSpace space;
    private readonly GhostedMesh ghosted;
    private readonly List<int> touched = [];
    private readonly byte[] ofElements, ofUnknowns;
    private readonly int[] elementIndices;

    /// <summary>
    /// For each free unknown its index among those of all ranks, or -1 if no integrated element has it.
    /// </summary>
    private readonly int[] unknownIndices;

    /// <param name="space">The space on the rank's elements and its ghosts.</param>
    /// <param name="condenses">
    /// Whether the bubbles of integrated elements are eliminated, which takes their rows.
    /// </param>
    public RowDistribution(AggregatedSpace space, bool condenses)
    {
        Aggregates aggregates = space.Aggregates;
        (this.space, ghosted) = (space, aggregates.Ghosted);
        bool[] hasRows = TouchedBy(aggregates.Leading);
        HashSet<int> touching =
            [.. aggregates.Coupled.Where(element => TouchedBy(element).Exists(nFace => hasRows[nFace]))];
        IEnumerable<int> bonded = ghosted.Mesh.Interfaces
            .Where(bond => touching.Contains(bond.Element) || touching.Contains(bond.Other))
            .SelectMany(bond => new[] { bond.Element, bond.Other });
        Integrated = [.. touching.Union(bonded)];
        ofElements = new byte[ghosted.Mesh.Count];
        Array.ForEach(Integrated, element => ofElements[element] = Assemble);
        Array.ForEach(ghosted.OwnElements, element => ofElements[element] = Own);
        int firstElement = (int)FirstOfThisRank(ghosted.Own.Count).First;
        elementIndices = ghosted.Share(own => firstElement + own);

        bool[] isUsed = TouchedBy(Integrated);
        int[] localOf = new int[space.Basis.Count];
        for (int local = 0; local < space.Basis.NFaces.Length; local++)
            Array.ForEach(space.Basis.NFaces[local].Functions, function => localOf[function] = local);

        (ofUnknowns, unknownIndices) = (new byte[space.FreeCount], new int[space.FreeCount]);
        List<int> owned = [], ghosts = [];
        for (int unknown = 0; unknown < space.FreeCount; unknown++)
        {
            (int element, int local) = (space.ElementOf(unknown), localOf[space.Slots[unknown] % localOf.Length]);
            int nFace = space.NFaces.Of(element)[local];
            bool isBubble = space.Basis.NFaces[local].SpannedAxes == space.Basis.Dimension;
            bool isFormed = hasRows[nFace] || (condenses && isBubble && ofElements[element] == Assemble);
            ofUnknowns[unknown] = ofElements[element] == Own ? Own : isFormed ? Assemble : default;
            unknownIndices[unknown] = -1;
            if (isUsed[nFace])
                (ofElements[element] == Own ? owned : ghosts).Add(unknown);
        }

        (long first, UnknownCount) = FirstOfThisRank(owned.Count);
        if (UnknownCount * space.Components > int.MaxValue)
        {
            throw new InputException(
                $"The problem has {UnknownCount:0.0e0} unknowns, which is more than Trilinos can index in 32 bits. "
                + "Lower grid.cells or space.order.",
                "grid.cells");
        }

        owned.ForEach(unknown => unknownIndices[unknown] = (int)first++);
        AskOwners(owned, ghosts);
    }

    /// <summary>The elements that add to this rank's rows, and those that are bonded to them.</summary>
    public int[] Integrated { get; }

    /// <summary>The free unknowns of all ranks.</summary>
    public long UnknownCount { get; }

    public bool Owns(int unknown) => ofUnknowns[unknown] == Own;

    public unsafe agfem_share Describe(FlatModel flat) => new()
    {
        cell_index = flat.Pin(elementIndices),
        cell_duty = flat.Pin(ofElements),
        unknown_index = flat.Pin(unknownIndices),
        unknown_duty = flat.Pin(ofUnknowns),
    };

    private (long First, long Total) FirstOfThisRank(long count)
    {
        long[] counts = ghosted.Ranks.Gather([count]);
        return (counts.Take(ghosted.Ranks.Rank).Sum(), counts.Sum());
    }

    /// <summary>
    /// The n-faces whose unknowns an element may have, with repeats. The list is valid until the next call.
    /// </summary>
    private List<int> TouchedBy(int element)
    {
        touched.Clear();
        foreach (int nFace in space.NFaces.Of(element))
            space.Ownership.AddSources(nFace, touched);
        return touched;
    }

    private bool[] TouchedBy(int[] elements)
    {
        bool[] flags = new bool[space.NFaces.Count];
        foreach (int element in elements)
        {
            foreach (int nFace in TouchedBy(element))
                flags[nFace] = true;
        }

        return flags;
    }

    private void AskOwners(List<int> owned, List<int> ghosts)
    {
        long perElement = space.Components * space.Basis.Count;
        long[] slots = [.. owned.Select(unknown => space.Slots[unknown])];
        int[] indices = [.. owned.Select(unknown => unknownIndices[unknown])];
        Array.Sort(slots, indices);
        int IndexOf((ElementId Element, int Slot) key) =>
            Array.BinarySearch(slots, (ghosted.Mesh.Find(key.Element) * perElement) + key.Slot) is >= 0 and int place
                ? indices[place]
                : throw new InvalidOperationException("Two ranks disagree on an unknown.");

        int[][] asked = ghosted.Ranks.ByRank(ghosts, unknown => ghosted.OwnerOf[space.ElementOf(unknown)]);
        int[][] answers = ghosted.Ranks.Ask(
            Array.ConvertAll(asked, some => Array.ConvertAll(some, space.KeyOf)), keys => keys.Select(IndexOf));
        foreach ((int unknown, int index) in asked.SelectMany(some => some).Zip(answers.SelectMany(some => some)))
            unknownIndices[unknown] = index;
    }
}
