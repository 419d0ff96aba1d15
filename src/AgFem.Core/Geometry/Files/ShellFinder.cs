using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>A shell wound outwards, and how the file had it.</summary>
/// <param name="Shell">The shell.</param>
/// <param name="Inward">The number of its triangles that the file wound the other way.</param>
/// <param name="MayBeCavity">False when the file shows material inside it.</param>
internal sealed record FoundShell(Shell Shell, int Inward, bool MayBeCavity)
{
    public bool WasInward => 2 * Inward > Shell.SolidOf.Length;
}

/// <summary>
/// Sorts a closed surface into shells and winds each outwards. Triangles first grow into patches across the edges that
/// join just two. Most patches are whole shells; the rest meet where bodies touch, and are judged by what lies on
/// their two sides.
/// </summary>
internal sealed class ShellFinder(Soup soup, Vec3[] vertices, DistinctFacets surface, double rounding)
{
    private readonly Facet[] facets = surface.Facets;
    private readonly EdgeTable edges = surface.Edges;
    private readonly SignedSets patches = new(surface.Facets.Length);
    private int walls;
    private int sheets;

    public List<FoundShell> Find()
    {
        int[] junctions = [.. Enumerable.Range(0, edges.Count).Where(edge => edges.SidesOf(edge).Length > 2)];
        for (int edge = 0; edge < edges.Count; edge++)
        {
            if (edges.SidesOf(edge) is [int one, int other])
                Join(one, other);
        }

        JoinWithinClosedSolids(junctions);
        HashSet<int> unfinished = [.. junctions.SelectMany(edge => SidesBy(edge, PatchOf))
            .Where(sides => sides.Sum(DirectionInPatch) != 0).Select(sides => sides.Key)];
        var bodies = new SignedSets(facets.Length);
        foreach (int edge in junctions)
        {
            int[] meeting = [.. edges.SidesOf(edge).ToArray().Select(PatchOf).Where(unfinished.Contains)];
            foreach (int patch in meeting)
                bodies.Join(meeting[0], patch);
        }

        List<FoundShell> shells = [];
        foreach (IGrouping<int, int> body in Enumerable.Range(0, facets.Length)
            .GroupBy(t => bodies.RootOf(patches.RootOf(t))))
        {
            Vec3? overlap = null;
            bool isWhole = !unfinished.Contains(body.Key);
            Add(shells, isWhole ? WindByVolume([.. body]) : Wind([.. body], out overlap), overlap);
        }

        soup.File.Repairs.Add(Repair.SharedFace, walls);
        soup.File.Repairs.Add(Repair.Sheet, sheets);
        return shells.Count > 0 ? shells : throw soup.Error("encloses no volume: it is flat, or open on both sides.");
    }

    private int PatchOf(int side) => patches.RootOf(side / 3);

    private bool IsFlippedInPatch(int triangle)
    {
        patches.RootOf(triangle, out bool flipped);
        return flipped;
    }

    private int DirectionInPatch(int side) =>
        IsFlippedInPatch(side / 3) ? -edges.Direction(side) : edges.Direction(side);

    private IEnumerable<IGrouping<int, int>> SidesBy(int edge, Func<int, int> key) =>
        edges.SidesOf(edge).ToArray().GroupBy(key);

    private Facet Wound((int Triangle, bool Flip) entry) =>
        entry.Flip ? facets[entry.Triangle].Flipped : facets[entry.Triangle];

    private void Join(int side, int other)
    {
        if (!patches.Join(side / 3, other / 3, edges.Direction(side) == edges.Direction(other)))
        {
            throw soup.Error(
                $"has a one-sided surface, which must pass through itself; it reaches {vertices[edges.From(side)]}. "
                + "Repair the part, and export it again.");
        }
    }

    /// <summary>
    /// A named solid that is closed by itself keeps its own triangles together where others touch it.
    /// </summary>
    private void JoinWithinClosedSolids(int[] junctions)
    {
        if (junctions.Length == 0 || soup.File.SolidNames.Count == 1)
            return;
        int SolidOf(int side) => facets[side / 3].Solid;
        HashSet<int> open = [.. Enumerable.Range(0, edges.Count).SelectMany(edge => SidesBy(edge, SolidOf))
            .Where(sides => sides.Count() % 2 == 1).Select(sides => sides.Key)];
        foreach (IGrouping<int, int> sides in junctions.SelectMany(edge => SidesBy(edge, SolidOf)))
        {
            if (!open.Contains(sides.Key) && sides.Count() == 2)
                Join(sides.First(), sides.Last());
        }
    }

    private List<(int Triangle, bool Flip)> WindByVolume(int[] patch)
    {
        Vec3 origin = vertices[facets[patch[0]].A];
        double volume = patch.Sum(
            t => (IsFlippedInPatch(t) ? -1 : 1) * facets[t].Normal(vertices).Dot(vertices[facets[t].A] - origin));
        return [.. patch.Select(t => (t, IsFlippedInPatch(t) ^ (volume < 0)))];
    }

    /// <summary>
    /// Winds patches that meet along edges. Where they also overlap, parity would make a void of the overlap, so they
    /// stay as the file has them, to be united by winding number.
    /// </summary>
    private List<(int Triangle, bool Flip)> Wind(int[] body, out Vec3? overlap)
    {
        var whole = new Shell(vertices, [.. body.Select(t => facets[t])]);
        bool windingHolds = FindUnbalanced(whole) is null;
        List<(int Triangle, bool Flip)> kept = WindByParity(body, whole, windingHolds, out overlap);
        overlap ??= FindUnbalanced(new Shell(vertices, [.. kept.Select(Wound)]));
        if (overlap is { } place)
            return windingHolds ? [.. body.Select(t => (t, whole.Volume < 0))] : throw Tangled(place);
        walls += body.Length - kept.Count;
        return kept;
    }

    /// <summary>Turns each patch away from the material, and drops those that have the same on both sides.</summary>
    private List<(int Triangle, bool Flip)> WindByParity(int[] body, Shell whole, bool windingHolds, out Vec3? overlap)
    {
        overlap = null;
        List<(int Triangle, bool Flip)> kept = [];
        foreach (IGrouping<int, int> patch in body.GroupBy(patches.RootOf))
        {
            int largest = patch.MaxBy(t => facets[t].Normal(vertices).Length);
            Vec3 center = facets[largest].Centroid(vertices), normal = facets[largest].Normal(vertices);
            Vec3 step = normal == default ? default : rounding * normal.Normalized();
            int ahead = whole.WindingNumber(center + step), behind = whole.WindingNumber(center - step);
            if (windingHolds && Math.Max(Math.Abs(ahead), Math.Abs(behind)) > 1)
                overlap = center;
            if ((ahead - behind) % 2 != 0)
                kept.AddRange(
                    patch.Select(t => (t, IsFlippedInPatch(t) ^ IsFlippedInPatch(largest) ^ (ahead % 2 != 0))));
        }

        return kept;
    }

    private static Vec3? FindUnbalanced(Shell shell)
    {
        var table = new EdgeTable(shell.ListFacets(), shell.Vertices.Length);
        return table.FindUnbalanced() is >= 0 and int edge ? shell.Vertices[table.Ends(edge).From] : null;
    }

    private InputException Tangled(Vec3 place) => soup.Error(
        $"has bodies that overlap, share edges and are wound in mixed ways near {place}, so its inside is ambiguous. "
        + "Unite them before exporting, or export them as separately named solids.");

    private void Add(List<FoundShell> shells, List<(int Triangle, bool Flip)> wound, Vec3? overlap)
    {
        // Triangles that welding flattened were needed only to connect their neighbours.
        wound.RemoveAll(entry => facets[entry.Triangle].Normal(vertices) == default);
        var shell = new Shell(vertices, wound.ConvertAll(Wound)) { KnownOverlap = overlap };
        if (shell.Volume > 1e-12 * shell.Area * shell.Bounds.Size.MaxAbs)
        {
            bool mayBeCavity = !surface.NeverCavities.Contains(facets[wound[0].Triangle].A);
            shells.Add(new FoundShell(shell, wound.Count(entry => entry.Flip), mayBeCavity));
        }
        else if (wound.Count > 0)
        {
            sheets++;
        }
    }
}
