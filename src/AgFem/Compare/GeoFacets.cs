using System.Text;
using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Compare;

/// <summary>
/// Describes polygons and polyhedra to Gmsh, as the entity with the tag t. Coplanar triangles become one face.
/// </summary>
internal sealed class GeoFacets(Vec3[] vertices)
{
    /// <summary>Gmsh's time grows with the square of the number of faces in a script.</summary>
    private const int MostFaces = 6000;

    /// <summary>A tenth of OpenCASCADE's own tolerance.</summary>
    private const double Flatness = 1e-8;

    private readonly StringBuilder script = new("p = newp;\n");
    private readonly HashSet<int> points = [];
    private readonly Dictionary<(int, int), int> edgeToLine = [];
    private int tags;

    public static string Polygon(IEnumerable<Vec3> corners)
    {
        Vec3[] outline = [.. corners];
        var writer = new GeoFacets(outline);
        int loop = writer.Loop(
            [.. Enumerable.Range(0, outline.Length).Where(i => outline[i] != outline[(i + 1) % outline.Length])]);
        return $"{writer.script}Plane Surface(t) = {{t + {loop}}}";
    }

    public static string Hull(HullShape hull, Affine map)
    {
        Vec3[] points = hull.Points;
        if (hull.Dimension == 2)
        {
            Vec3[] corners = [.. hull.Facets.SelectMany(edge => edge.Corners).Distinct()
                .Select(i => points[i].With(2, 0))];
            Vec3 center = corners.Aggregate((a, b) => a + b) / corners.Length;
            return Polygon(corners.OrderBy(p => Math.Atan2(p.Y - center.Y, p.X - center.X)).Select(map.Apply));
        }

        Facet Outward(int[] corners, Vec3 normal)
        {
            var facet = new Facet(corners[0], corners[1], corners[2], 0);
            return facet.Normal(points).Dot(normal) < 0 ? facet.Flipped : facet;
        }

        return Solid(points, map, hull.Facets.Select(facet => Outward(facet.Corners, facet.Normal)));
    }

    public static string Shell(Shell shell, Affine map) => Solid(
        shell.Vertices, map, shell.Triangles.Chunk(3)
            .Zip(shell.SolidOf, (c, solid) => new Facet(c[0], c[1], c[2], solid)));

    private static string Solid(Vec3[] vertices, Affine map, IEnumerable<Facet> outward)
    {
        var writer = new GeoFacets(Array.ConvertAll(vertices, map.Apply));
        List<List<Facet>> planes =
            writer.Planes([.. map.Linear.Determinant < 0 ? outward.Select(facet => facet.Flipped) : outward]);
        if (planes.Count > MostFaces)
            throw GeoWriter.CannotMesh(
                $"a part that is combined or clipped has {planes.Count} flat faces, and the limit is {MostFaces}");

        // A face whose outline touches itself is left as triangles.
        int[] faces = [.. planes.SelectMany(
            plane => Outlines(plane) is { } loops ? [loops] : plane.Select(f => Outlines([f])!))
            .Select(writer.Face)];
        return $"{writer.script}Surface Loop(t) = {{{Tags(faces)}}}; Volume(t) = {{t}}";
    }

    private static IEnumerable<(int From, int To)> Sides(Facet f) => [(f.A, f.B), (f.B, f.C), (f.C, f.A)];

    private static string Tags(IEnumerable<int> offsets) =>
        string.Join(", ", offsets.Select(offset => $"t + {offset}"));

    private static List<int[]>? Outlines(List<Facet> plane)
    {
        HashSet<(int From, int To)> sides = [.. plane.SelectMany(Sides)];
        Dictionary<int, int> next = [];
        if (!sides.Where(side => !sides.Contains((side.To, side.From))).All(side => next.TryAdd(side.From, side.To)))
            return null;
        List<int[]> loops = [];
        while (next.Count > 0)
        {
            List<int> loop = [];
            for (int at = next.Keys.First(); next.Remove(at, out int to); at = to)
                loop.Add(at);
            loops.Add([.. loop]);
        }

        return loops;
    }

    /// <summary>Grows each face from its largest triangle, whose plane is the most accurate.</summary>
    private List<List<Facet>> Planes(Facet[] facets)
    {
        ILookup<(int, int), Facet> across = facets.SelectMany(Sides, (facet, side) => (facet, side))
            .ToLookup(pair => (pair.side.To, pair.side.From), pair => pair.facet);
        HashSet<Facet> taken = [];
        List<List<Facet>> planes = [];
        foreach (Facet seed in facets.OrderByDescending(facet => facet.Normal(vertices).Length).Where(taken.Add))
        {
            Vec3 normal = seed.Normal(vertices).Normalized();
            bool Joins(Facet f) => f.Solid == seed.Solid && f.Normal(vertices).Dot(normal) > 0
                && Sides(f).All(side => Math.Abs((vertices[side.From] - vertices[seed.A]).Dot(normal)) <= Flatness);
            List<Facet> plane = [seed];
            for (int i = 0; i < plane.Count; i++)
                plane.AddRange([.. Sides(plane[i]).SelectMany(side => across[side]).Where(Joins).Where(taken.Add)]);
            planes.Add(plane);
        }

        return planes;
    }

    private int Face(List<int[]> loops)
    {
        double Extent(int[] loop) => Box3.Around([.. loop.Select(i => vertices[i])]).Size.Length;
        int[] outerFirst = [.. loops.OrderByDescending(Extent)
            .Select((loop, i) => Loop(i == 0 ? loop : [.. Enumerable.Reverse(loop)]))];
        script.Append($"Plane Surface(t + {++tags}) = {{{Tags(outerFirst)}}};\n");
        return tags;
    }

    private int Loop(int[] corners)
    {
        foreach (int corner in corners.Where(points.Add))
            script.Append($"Point(p + {corner}) = {{{GeoWriter.Numbers(vertices[corner].ToArray(3))}}};\n");
        List<int> lines = [];
        foreach ((int from, int to) in corners.Zip([.. corners[1..], corners[0]]))
        {
            (int, int) edge = (Math.Min(from, to), Math.Max(from, to));
            if (edgeToLine.TryAdd(edge, tags + 1))
                script.Append($"Line(t + {++tags}) = {{p + {from}, p + {to}}};\n");
            lines.Add(edgeToLine[edge]);
        }

        // OpenCASCADE takes the next loop's tag for the mended copy of each loop of a face.
        tags += 2;
        script.Append($"Curve Loop(t + {tags}) = {{{Tags(lines)}}};\n");
        return tags;
    }
}
