namespace AgFem.Numerics;

/// <summary>A union-find structure in which the lowest member stands for its set.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly int[] parents = [.. Enumerable.Range(0, count)];

    public int Find(int member)
    {
        while (parents[member] != member)
            member = parents[member] = parents[parents[member]];
        return member;
    }

    public void Unite(int a, int b)
    {
        (a, b) = (Find(a), Find(b));
        parents[Math.Max(a, b)] = Math.Min(a, b);
    }

    /// <summary>Numbers the sets in the order of their lowest members, in place: the structure is spent.</summary>
    public (int[] SetOf, int[] FirstOf) Close()
    {
        List<int> firsts = [];
        for (int member = 0; member < parents.Length; member++)
        {
            if (parents[member] == member)
            {
                parents[member] = firsts.Count;
                firsts.Add(member);
            }
            else
            {
                parents[member] = parents[parents[member]];
            }
        }

        return (parents, [.. firsts]);
    }
}
