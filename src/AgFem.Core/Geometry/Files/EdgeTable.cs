namespace AgFem.Geometry;

/// <summary>
/// The sides of triangles, grouped by the edge that they lie on. Side 3t + k runs from corner k of triangle t to its
/// next corner.
/// </summary>
internal sealed class EdgeTable
{
    private readonly Facet[] facets;
    private readonly int[] sides;
    private readonly List<int> edgeStarts = [];

    public EdgeTable(Facet[] facets, int vertexCount)
    {
        // A counting sort by the lower vertex leaves only a few sides at a time to sort by the higher.
        this.facets = facets;
        sides = new int[3 * facets.Length];
        int[] ends = new int[vertexCount + 1], higher = new int[sides.Length];
        for (int side = 0; side < sides.Length; side++)
            ends[Math.Min(From(side), To(side)) + 1]++;
        for (int vertex = 0; vertex < vertexCount; vertex++)
            ends[vertex + 1] += ends[vertex];
        for (int side = 0; side < sides.Length; side++)
        {
            int slot = ends[Math.Min(From(side), To(side))]++;
            (sides[slot], higher[slot]) = (side, Math.Max(From(side), To(side)));
        }

        for (int vertex = 0, start = 0; vertex < vertexCount; start = ends[vertex++])
        {
            higher.AsSpan(start..ends[vertex]).Sort(sides.AsSpan(start..ends[vertex]));
            for (int slot = start; slot < ends[vertex]; slot++)
            {
                if (slot == start || higher[slot] != higher[slot - 1])
                    edgeStarts.Add(slot);
            }
        }

        edgeStarts.Add(sides.Length);
        OpenEdges = [.. Enumerable.Range(0, Count).Where(edge => SidesOf(edge).Length % 2 == 1)];
    }

    public int Count => edgeStarts.Count - 1;

    /// <summary>The edges with an odd number of triangles. A surface without any has an inside.</summary>
    public int[] OpenEdges { get; }

    public ReadOnlySpan<int> SidesOf(int edge) => sides.AsSpan(edgeStarts[edge]..edgeStarts[edge + 1]);

    public int From(int side) => facets[side / 3][side % 3];

    public int To(int side) => facets[side / 3][(side + 1) % 3];

    public (int From, int To) Ends(int edge) => (From(SidesOf(edge)[0]), To(SidesOf(edge)[0]));

    public int Direction(int side) => From(side) < To(side) ? 1 : -1;

    /// <summary>An edge that more triangles run along one way than the other, or -1.</summary>
    public int FindUnbalanced()
    {
        for (int edge = 0; edge < Count; edge++)
        {
            int sum = 0;
            foreach (int side in SidesOf(edge))
                sum += Direction(side);
            if (sum != 0)
                return edge;
        }

        return -1;
    }
}
