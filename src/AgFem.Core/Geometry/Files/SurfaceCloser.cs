using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>
/// Closes the cracks that rounding and T-junctions leave, and fills or refuses wider ones. Only vertices on open edges
/// are touched, and by the smallest tolerance that works, so a sound file keeps its exact volume.
/// </summary>
internal sealed class SurfaceCloser(Soup soup, Vec3[] vertices, double widestCrack)
{
    private static readonly double[] ToleranceShares = [1e-7, 1e-2, 1e-1, 1];

    private int welded;
    private double farthestMove;

    public DistinctFacets Close(bool fillHoles)
    {
        Facet[] facets = [.. soup.Facets.Where(facet => facet.Normal(vertices) != default)];
        int degenerate = soup.Facets.Count - facets.Length, junctions = 0;
        if (facets.Length == 0)
            throw soup.Error("has no triangles with any area.");

        var surface = new DistinctFacets(facets, vertices.Length);

        // Removing a flat triangle leaves an exact T-junction, which needs no welding.
        if (degenerate > 0 && surface.Edges.OpenEdges.Length <= 3 * degenerate)
            surface = CloseJunctions(surface, ToleranceShares[0] * widestCrack, ref junctions);
        foreach (double share in ToleranceShares)
        {
            if (surface.Edges.OpenEdges.Length > 0 && Weld(surface.Edges, share * widestCrack) is { } oldToNew)
            {
                facets = [.. facets.Select(f => f with { A = oldToNew[f.A], B = oldToNew[f.B], C = oldToNew[f.C] })
                    .Where(facet => !facet.RepeatsAVertex)];
                surface = new DistinctFacets(facets, vertices.Length);
            }
        }

        (int copies, int walls) = (surface.CopiesRemoved, surface.WallsRemoved);
        foreach (double share in ToleranceShares)
            surface = CloseJunctions(surface, share * widestCrack, ref junctions);
        bool fills = fillHoles && !soup.File.EndsEarly;
        if (fills && surface.Edges.OpenEdges.Length > 0)
            surface = new DistinctFacets(new HoleFiller(soup, vertices, surface, widestCrack).Fill(), vertices.Length);
        if (surface.Edges.OpenEdges.Length > 0)
            throw OpenError(surface.Edges, fills);

        // Poles and rounding in the tessellation of a CAD file are no faults of the file.
        bool isCad = soup.File.Wholes.Length > 0;
        RepairLog repairs = soup.File.Repairs;
        repairs.Add(Repair.Degenerate, isCad ? 0 : degenerate);
        repairs.Add(Repair.Duplicate, copies);
        repairs.Add(Repair.SharedFace, walls);
        if (!isCad || farthestMove > ToleranceShares[1] * widestCrack)
            repairs.Add(Repair.Weld, welded, farthestMove);
        repairs.Add(Repair.Junction, junctions);
        if (soup.File.EndsEarly)
            repairs.Add("The last 'endsolid' is missing, but the surface is closed.");
        return surface;
    }

    private static int[] OpenVertices(EdgeTable edges)
    {
        HashSet<int> open = [];
        foreach ((int from, int to) in edges.OpenEdges.Select(edges.Ends))
        {
            open.Add(from);
            open.Add(to);
        }

        return [.. open.Order()];
    }

    /// <summary>Sends each open vertex to an earlier one within the tolerance. Null when there is none.</summary>
    private int[]? Weld(EdgeTable edges, double tolerance)
    {
        // Bins much wider than the tolerance make most searches look in one bin. Each bin is a linked list.
        Dictionary<(long, long, long), int> binToLast = [];
        int[] oldToNew = [.. Enumerable.Range(0, vertices.Length)], previous = new int[vertices.Length];
        (long X, long Y, long Z) Bin(Vec3 point)
        {
            Vec3 scaled = ((point - vertices[0]) / (16 * tolerance)) + (0.37 * Vec3.One);
            return ((long)Math.Floor(scaled.X), (long)Math.Floor(scaled.Y), (long)Math.Floor(scaled.Z));
        }

        int before = welded;
        foreach (int vertex in OpenVertices(edges))
        {
            Vec3 point = vertices[vertex];
            (long X, long Y, long Z) low = Bin(point - (tolerance * Vec3.One));
            (long X, long Y, long Z) high = Bin(point + (tolerance * Vec3.One));
            double nearest = tolerance;
            for (int corner = 0; corner < 8; corner++)
            {
                (long X, long Y, long Z) bin =
                    (low.X + (corner & 1), low.Y + ((corner >> 1) & 1), low.Z + (corner >> 2));
                if (bin.X > high.X || bin.Y > high.Y || bin.Z > high.Z)
                    continue;
                for (int other = binToLast.GetValueOrDefault(bin, -1); other >= 0; other = previous[other])
                {
                    double distance = (vertices[other] - point).Length;
                    if (distance <= nearest)
                        (nearest, oldToNew[vertex]) = (distance, other);
                }
            }

            if (oldToNew[vertex] != vertex)
                (welded, farthestMove) = (welded + 1, Math.Max(farthestMove, nearest));
            else
                (previous[vertex], binToLast[Bin(point)]) = (binToLast.GetValueOrDefault(Bin(point), -1), vertex);
        }

        return welded > before ? oldToNew : null;
    }

    /// <summary>Splits open edges at the open vertices that lie on them, if that leaves fewer edges open.</summary>
    private DistinctFacets CloseJunctions(DistinctFacets surface, double tolerance, ref int junctions)
    {
        Dictionary<(int, int), int[]> edgeToStops = FindJunctions(surface.Edges, tolerance);
        if (edgeToStops.Count == 0)
            return surface;

        List<Facet> split = [];
        void Split(Facet f, int[]? onAB, int[]? onBC, int[]? onCA)
        {
            if (onAB is not null)
            {
                int[] chain = [f.A, .. onAB, f.B];
                for (int i = 0; i <= onAB.Length; i++)
                    Split(
                        f with { A = chain[i], B = chain[i + 1] },
                        null,
                        i == onAB.Length ? onBC : null,
                        i == 0 ? onCA : null);
            }
            else if (onBC is not null || onCA is not null)
            {
                Split(f with { A = f.B, B = f.C, C = f.A }, onBC, onCA, null);
            }
            else if (!f.RepeatsAVertex)
            {
                split.Add(f);
            }
        }

        int[]? Stops(int from, int to) => edgeToStops.GetValueOrDefault((from, to));
        foreach (Facet f in surface.Facets)
            Split(f, Stops(f.A, f.B), Stops(f.B, f.C), Stops(f.C, f.A));
        var mended = new DistinctFacets([.. split], vertices.Length);
        mended.NeverCavities.UnionWith(surface.NeverCavities);
        if (mended.Edges.OpenEdges.Length >= surface.Edges.OpenEdges.Length)
            return surface;
        junctions += edgeToStops.Values.SelectMany(stops => stops).Distinct().Count();
        return mended;
    }

    /// <summary>The open vertices along each open edge, in order, for both of its directions.</summary>
    private Dictionary<(int, int), int[]> FindJunctions(EdgeTable edges, double tolerance)
    {
        int[] open = OpenVertices(edges);
        var tree = new BoxTree([.. open.Select(vertex => new Box3(vertices[vertex], vertices[vertex]))]);
        Dictionary<(int, int), int[]> edgeToStops = [];
        List<int> near = [];

        // A heap of unconnected triangles would take quadratic time, only to be refused.
        long budget = 20_000_000 + (20L * open.Length);
        foreach ((int from, int to) in edges.OpenEdges.Select(edges.Ends).TakeWhile(_ => budget > 0))
        {
            Vec3 start = vertices[from], along = vertices[to] - start;
            double Share(int vertex) => (vertices[vertex] - start).Dot(along) / along.Dot(along);
            bool IsStop(int vertex) => vertex != to && Share(vertex) is > 0 and < 1
                && (vertices[vertex] - start - (Share(vertex) * along)).Length <= tolerance;
            budget -= tree.Find(Box3.Around([start, vertices[to]]).Grown(tolerance), near).Count;
            int[] stops = [.. near.Select(index => open[index]).Where(IsStop).OrderBy(Share)];
            if (stops.Length > 0)
                (edgeToStops[(from, to)], edgeToStops[(to, from)]) = (stops, [.. Enumerable.Reverse(stops)]);
            budget -= 100L * stops.Length;
        }

        return edgeToStops;
    }

    private InputException OpenError(EdgeTable edges, bool wasFilled)
    {
        (int from, int to) = edges.OpenEdges.Select(edges.Ends).MaxBy(e => (vertices[e.To] - vertices[e.From]).Length);
        string place = $"The longest runs from {vertices[from]} to {vertices[to]}.";
        string count = RepairLog.Count(edges.OpenEdges.Length, "edge");
        return soup.Error(soup.File.EndsEarly
            ? $"is truncated: it ends without 'endsolid' after {RepairLog.Count(soup.Facets.Count, "triangle")}, "
                + $"and its surface is open along {count}. Copy or export it again."
            : $"is an open surface, so it has no inside: a triangle is missing or left over along {count}. {place} "
                + $"Cracks up to {widestCrack:G2} wide are closed automatically. Export the part as a watertight "
                + (wasFilled ? "solid; filling did not close these." : "solid, or set fill_holes = true."));
    }
}
