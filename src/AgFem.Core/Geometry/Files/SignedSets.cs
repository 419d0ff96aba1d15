namespace AgFem.Geometry;

/// <summary>Disjoint sets in which each member also knows whether it is flipped against its set's root.</summary>
internal sealed class SignedSets(int count)
{
    private readonly int[] parent = [.. Enumerable.Range(0, count)];
    private readonly bool[] flippedAgainstParent = new bool[count];

    public int RootOf(int member) => RootOf(member, out _);

    public int RootOf(int member, out bool flipped)
    {
        for (flipped = false; parent[member] != member; member = parent[member])
        {
            flippedAgainstParent[member] ^= flippedAgainstParent[parent[member]];
            parent[member] = parent[parent[member]];
            flipped ^= flippedAgainstParent[member];
        }

        return member;
    }

    /// <summary>Unites two members' sets. Returns false when they were already related the other way.</summary>
    public bool Join(int a, int b, bool flipped = false)
    {
        int rootA = RootOf(a, out bool flippedA), rootB = RootOf(b, out bool flippedB);
        bool rootsDiffer = flippedA ^ flippedB ^ flipped;
        if (rootA == rootB)
            return !rootsDiffer;
        int later = Math.Max(rootA, rootB);
        (parent[later], flippedAgainstParent[later]) = (Math.Min(rootA, rootB), rootsDiffer);
        return true;
    }
}
