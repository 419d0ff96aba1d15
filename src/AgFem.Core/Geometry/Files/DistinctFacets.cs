namespace AgFem.Geometry;

/// <summary>
/// Triangles with their repeats resolved. A repeat is either a stray copy, of which one must stay, or a wall between
/// two bodies, of which none should. The reading that closes the surface best is taken.
/// </summary>
internal sealed class DistinctFacets
{
    public DistinctFacets(Facet[] all, int vertexCount)
    {
        Facets = all;
        Edges = new EdgeTable(all, vertexCount);
        if (!HasRepeats(all, Edges))
            return;

        // Named bodies that are each closed may rightly share a triangle, so the last reading keeps such copies.
        bool windingHolds = Edges.FindUnbalanced() < 0;
        Copies[] groups = Group(all);
        bool[] inTwoSidedBody = FindTwoSidedBodies(groups, vertexCount);
        Func<Copies, int>[] readings =
        [
            copies => copies.IsTwoSided ? 0 : 1,
            _ => 1,
            copies => windingHolds ? Math.Abs(copies.Net) : copies.Count % 2,
        ];

        int fewestOpen = int.MaxValue;
        foreach (Func<Copies, int> reading in readings)
        {
            int Kept(Copies copies) => inTwoSidedBody[copies.First.A] ? 1 : reading(copies);
            Facet[] kept = [.. groups.SelectMany(copies => copies.Take(Kept(copies)))];
            var edges = new EdgeTable(kept, vertexCount);
            if (edges.OpenEdges.Length >= fewestOpen)
                continue;
            (Facets, Edges, fewestOpen) = (kept, edges, edges.OpenEdges.Length);
            WallsRemoved = groups.Where(copies => Kept(copies) == 0).Sum(copies => copies.Count);
            CopiesRemoved = all.Length - kept.Length - WallsRemoved;
            if (fewestOpen == 0)
                break;
        }

        if (!groups.All(copies => copies.IsTwoSided))
            NeverCavities = [.. Enumerable.Range(0, vertexCount).Where(vertex => inTwoSidedBody[vertex])];
    }

    public Facet[] Facets { get; }

    public EdgeTable Edges { get; }

    public int CopiesRemoved { get; }

    public int WallsRemoved { get; }

    /// <summary>The vertices of closed surfaces with material on both sides, such as an insert in its cavity.</summary>
    public HashSet<int> NeverCavities { get; } = [];

    private static bool HasRepeats(Facet[] facets, EdgeTable edges)
    {
        int Apex(int side) => facets[side / 3][(side + 2) % 3];
        return Enumerable.Range(0, edges.Count).Any(edge => edges.SidesOf(edge) switch
        {
            [_] => false,
            [int one, int other] => Apex(one) == Apex(other),
            var many => many.ToArray().DistinctBy(Apex).Count() < many.Length,
        });
    }

    private static Copies[] Group(Facet[] facets)
    {
        Dictionary<(int, int, int), Copies> groups = [];
        foreach (Facet facet in facets)
        {
            (int, int, int) key = facet.Corners;
            groups[key] = groups.TryGetValue(key, out Copies copies)
                ? copies with { Last = facet, Count = copies.Count + 1, Net = copies.Net + Copies.Winding(facet) }
                : new Copies(facet, facet, 1, Copies.Winding(facet));
        }

        return [.. groups.Values];
    }

    /// <summary>Marks the vertices of the connected pieces in which every triangle comes in both windings.</summary>
    private static bool[] FindTwoSidedBodies(Copies[] groups, int vertexCount)
    {
        var pieces = new SignedSets(vertexCount);
        foreach (Copies copies in groups)
        {
            pieces.Join(copies.First.A, copies.First.B);
            pieces.Join(copies.First.A, copies.First.C);
        }

        HashSet<int> oneSided = [.. groups.Where(copies => !copies.IsTwoSided).Select(c => pieces.RootOf(c.First.A))];
        return [.. Enumerable.Range(0, vertexCount).Select(vertex => !oneSided.Contains(pieces.RootOf(vertex)))];
    }

    /// <summary>The triangles on three vertices: how many there are, and the sum of their windings.</summary>
    private readonly record struct Copies(Facet First, Facet Last, int Count, int Net)
    {
        public bool IsTwoSided => Math.Abs(Net) < Count;

        public static int Winding(Facet f) => Math.Sign(f.B - f.A) + Math.Sign(f.C - f.B) + Math.Sign(f.A - f.C);

        public IEnumerable<Facet> Take(int count)
        {
            for (int i = 0; i < count; i++)
            {
                Facet facet = i == 0 ? First : Last;
                yield return Winding(facet) * Net < 0 ? facet.Flipped : facet;
            }
        }
    }
}
