using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>
/// Spans the holes of a surface with triangles. Rims that lie within another in its plane are islands in it, as where
/// the end of a tube is missing.
/// </summary>
internal sealed class HoleFiller(Soup soup, Vec3[] vertices, DistinctFacets surface, double flatness)
{
    public Facet[] Fill()
    {
        Rim[] rims = [.. FindRims().OrderByDescending(rim => rim.Normal.Length)];
        var tree = new BoxTree([.. rims.Select(rim => Box3.Around(rim.Points))]);
        bool[] isIsland = new bool[rims.Length];
        List<Facet> added = [];
        for (int i = 0; i < rims.Length; i++)
        {
            if (isIsland[i])
                continue;
            Rim rim = rims[i];
            List<Rim> islands = [];
            foreach (int other in tree.Find(Box3.Around(rim.Points).Grown(flatness), []).Order())
            {
                if (other > i && !isIsland[other] && Surrounds(rim, rims[other])
                    && !islands.Exists(island => Surrounds(island, rims[other])))
                {
                    islands.Add(rims[other]);
                    isIsland[other] = true;
                }
            }

            Facet[] span = Span(rim, islands);
            added.AddRange(span);
            soup.File.Repairs.Add(
                Repair.Hole, 1, span.Sum(f => f.Normal(vertices).Length / 2), Box3.Around(rim.Points).Center);
        }

        // A stray triangle is its own hole, and goes with its filling.
        HashSet<(int, int, int)> both = [.. added.Select(facet => facet.Corners)];
        both.IntersectWith(surface.Facets.Select(facet => facet.Corners));
        return [.. surface.Facets.Concat(added).Where(facet => !both.Contains(facet.Corners))];
    }

    /// <summary>Walks the open edges. A walk that meets itself has closed a rim.</summary>
    private IEnumerable<Rim> FindRims()
    {
        EdgeTable edges = surface.Edges;
        ILookup<int, int> sidesAt = edges.OpenEdges.Select(edge => edges.SidesOf(edge)[0])
            .SelectMany(side => new[] { edges.From(side), edges.To(side) }, (side, vertex) => (side, vertex))
            .ToLookup(end => end.vertex, end => end.side);
        Dictionary<int, Queue<int>> unwalked = sidesAt.ToDictionary(
            sides => sides.Key, sides => new Queue<int>(sides.OrderBy(side => edges.From(side) == sides.Key)));
        HashSet<int> walked = [];
        foreach (int start in unwalked.Keys)
        {
            List<int> path = [start];
            Dictionary<int, int> placeInPath = new() { [start] = 0 };
            while (unwalked[path[^1]].TryDequeue(out int side))
            {
                if (!walked.Add(side))
                    continue;
                int next = edges.From(side) + edges.To(side) - path[^1];
                if (placeInPath.TryAdd(next, path.Count))
                {
                    path.Add(next);
                    continue;
                }

                List<int> loop = path[placeInPath[next]..];
                path.RemoveRange(placeInPath[next] + 1, loop.Count - 1);
                loop[1..].ForEach(vertex => placeInPath.Remove(vertex));
                Vec3[] points = [.. loop.Select(vertex => vertices[vertex])];
                yield return new Rim(loop, points, Polygons.Normal(points), surface.Facets[side / 3].Solid);
            }
        }
    }

    private bool Surrounds(Rim outer, Rim inner)
    {
        Vec3 normal = outer.Normal.Normalized(), point = 0.5 * (inner.Points[0] + inner.Points[1]);
        double angle = 0;
        foreach ((Vec3 a, Vec3 b) in outer.Points.Zip([.. outer.Points[1..], outer.Points[0]]))
            angle += Math.Atan2((a - point).Cross(b - point).Dot(normal), (a - point).Dot(b - point));
        return Math.Abs(angle) > Math.PI
            && Plane.Through(outer.Points[0], normal, 0).Holds([.. outer.Points, .. inner.Points], flatness);
    }

    private Facet[] Span(Rim rim, List<Rim> islands)
    {
        if (rim.Loop.Count + islands.Sum(island => island.Loop.Count) > Polygons.MostCorners)
            throw soup.Error($"has a hole of over {Polygons.MostCorners} edges, which is the limit for filling.");

        // Each island is tied in by its outermost corner, from which it can see some corner of the outline so far.
        List<int> outline = [.. rim.Loop];
        Vec3 outwards = rim.Normal.Perpendicular();
        foreach (Rim island in islands.OrderByDescending(island => island.Points.Max(outwards.Dot)))
        {
            List<int> loop = island.Normal.Dot(rim.Normal) > 0 ? [.. Enumerable.Reverse(island.Loop)] : island.Loop;
            int tip = loop.IndexOf(loop.MaxBy(vertex => outwards.Dot(vertices[vertex])));
            Vec3 from = vertices[loop[tip]];
            int foot = Enumerable.Range(0, outline.Count)
                .Where(i => outwards.Dot(vertices[outline[i]] - from) > 0)
                .OrderBy(i => (vertices[outline[i]] - from).Length)
                .FirstOrDefault(i => Sees(outline, i, from, rim.Normal));
            outline.InsertRange(foot + 1, [.. loop[tip..], .. loop[..(tip + 1)], outline[foot]]);
        }

        return [.. Polygons.Triangulate(outline.ConvertAll(vertex => vertices[vertex]))
            .Select(t => new Facet(outline[t.A], outline[t.B], outline[t.C], rim.Solid))
            .Where(facet => !facet.RepeatsAVertex)];
    }

    /// <summary>Whether the line from a corner of an outline to a point starts inwards, and crosses no edge.</summary>
    private bool Sees(List<int> outline, int corner, Vec3 point, Vec3 normal)
    {
        Vec3 At(int i) => vertices[outline[(i + outline.Count) % outline.Count]];
        double Turn(Vec3 a, Vec3 b, Vec3 c) => Polygons.Turn(a, b, c, normal);
        (Vec3 before, Vec3 at, Vec3 after) = (At(corner - 1), At(corner), At(corner + 1));
        (bool leftOfIn, bool leftOfOut) = (Turn(before, at, point) > 0, Turn(at, after, point) > 0);
        return (Turn(before, at, after) > 0 ? leftOfIn && leftOfOut : leftOfIn || leftOfOut)
            && !Enumerable.Range(0, outline.Count).Any(i => At(i) != at && At(i + 1) != at
                && Turn(at, point, At(i)) * Turn(at, point, At(i + 1)) <= 0
                && Turn(At(i), At(i + 1), at) * Turn(At(i), At(i + 1), point) < 0);
    }

    private sealed record Rim(List<int> Loop, Vec3[] Points, Vec3 Normal, int Solid);
}
