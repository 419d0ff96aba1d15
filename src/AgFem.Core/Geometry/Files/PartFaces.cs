using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>
/// Numbers the faces of a part: those of a CAD file in its order, and then the smooth patches of all other triangles,
/// the largest first. The numbers depend on the file alone.
/// </summary>
internal sealed class PartFaces
{
    /// <summary>
    /// An edge is sharp from 33 degrees: a coarse hole of 12 sides is smooth, and a chamfer is not. No regular polygon
    /// has this angle, at which rounding would decide.
    /// </summary>
    private static readonly double SharpCosine = double.CosPi(33.0 / 180);

    private readonly int[] wholes;
    private readonly string[] names;

    public PartFaces(IReadOnlyList<Shell> shells, IReadOnlyList<string> solidNames, int[] wholes)
    {
        this.wholes = wholes;
        List<double> areas = [];
        int[][] patches = [.. shells.Select(shell => FindPatches(shell.Untrimmed?.Shell ?? shell, areas))];

        // In single precision equal faces tie, and then keep the file's order.
        int[] rank = new int[areas.Count];
        foreach ((int place, int patch) in Enumerable.Range(0, areas.Count).OrderBy(p => -(float)areas[p]).Index())
            rank[patch] = place;
        Of = [.. shells.Select((shell, s) => shell.CadFaceOf.Select((face, t) =>
            face >= 0 ? face : wholes.Length + rank[patches[s][shell.Untrimmed?.Sources[t] ?? t]]).ToArray())];

        // A solid that the file itself calls "face3" keeps that name.
        HashSet<string> taken = new(solidNames, StringComparer.OrdinalIgnoreCase);
        names = [.. Enumerable.Range(1, int.MaxValue).Select(number => $"face{number}")
            .Where(name => !taken.Contains(name)).Take(wholes.Length + areas.Count)];
    }

    /// <summary>For each shell, the face of each triangle.</summary>
    public int[][] Of { get; }

    public IReadOnlyList<string> Names => names;

    /// <summary>The first of the faces that one round surface of a CAD file was split into.</summary>
    public int WholeOf(int face) => face < wholes.Length ? wholes[face] : face;

    public IEnumerable<int> PartsOfWhole(int face) => face < wholes.Length
        ? Enumerable.Range(0, wholes.Length).Where(other => wholes[other] == wholes[face])
        : [face];

    /// <summary>The patch of each triangle on no CAD face, as an index into the areas, which it adds to.</summary>
    private static int[] FindPatches(Shell shell, List<double> areas)
    {
        if (!shell.CadFaceOf.Contains(-1))
            return [];
        Facet[] facets = shell.ListFacets();
        Vec3[] normals = Array.ConvertAll(facets, facet => facet.Normal(shell.Vertices));
        var edges = new EdgeTable(facets, shell.Vertices.Length);
        var sets = new DisjointSets(facets.Length);
        for (int edge = 0; edge < edges.Count; edge++)
        {
            if (edges.SidesOf(edge) is not [int one, int other])
                continue;
            (int a, int b) = (one / 3, other / 3);
            if ((facets[a].Solid, facets[a].CadFace) == (facets[b].Solid, facets[b].CadFace)
                && normals[a].Dot(normals[b]) > SharpCosine * normals[a].Length * normals[b].Length)
            {
                sets.Unite(a, b);
            }
        }

        int[] patchOf = new int[facets.Length];
        for (int t = 0; t < facets.Length; t++)
        {
            if (facets[t].CadFace >= 0)
                continue;
            if (sets.Find(t) == t)
                areas.Add(0);
            patchOf[t] = sets.Find(t) == t ? areas.Count - 1 : patchOf[sets.Find(t)];
            areas[patchOf[t]] += normals[t].Length / 2;
        }

        return patchOf;
    }
}
