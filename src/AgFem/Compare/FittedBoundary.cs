using AgFem.Discretization;
using AgFem.Expressions;
using AgFem.Numerics;
using AgFem.Text;

namespace AgFem.Compare;

/// <summary>
/// Puts a problem's boundary conditions on the faces of a mesh, by physical group or else by geometry.
/// </summary>
internal sealed class FittedBoundary
{
    private readonly FittedMesh mesh;
    private readonly IReadOnlyList<BoundaryCondition> conditions;
    private readonly double tolerance;

    // For each face, the conditions whose `on` picks it.
    private int[][] candidates;

    public FittedBoundary(FittedMesh mesh, MeshFace[] faces, Exit?[] exits, IReadOnlyList<BoundaryCondition> conditions)
    {
        (this.mesh, this.conditions, Faces) = (mesh, conditions, faces);
        tolerance = 1e-9 * mesh.Bounds.Size.MaxAbs;
        bool ByGeometry(string name, int face) => name.Equals("all", StringComparison.OrdinalIgnoreCase)
            || exits[face]?.Names.Contains(name, StringComparer.OrdinalIgnoreCase) == true;
        bool Picks(string name, int face) => mesh.Groups.TryGetValue(name, out HashSet<FaceKey>? group)
            ? group.Contains(mesh.KeyOf(faces[face]))
            : ByGeometry(name, face);
        int[] all = [.. Enumerable.Range(0, faces.Length)];
        candidates =
        [
            .. all.Select(
                face => Entries.Where(i => conditions[i].Boundary.Names.Any(name => Picks(name, face))).ToArray()),
        ];
        foreach (string name in conditions.SelectMany(c => c.Boundary.Names).Distinct().Where(mesh.Groups.ContainsKey))
        {
            if (all.Count(face => Picks(name, face) != ByGeometry(name, face)) is > 0 and int differing)
                Warnings.Add(
                    $"The physical group {Names.Quote(name)} was used, but differs from the shape's face of that name "
                    + $"on {differing} mesh faces.");
        }

        if (mesh.Cells.All(cell => cell.Kind.IsSimplex))
            SplitAlongRegions();
        EntriesOf = [.. Faces.Select((face, i) => Acting(i, face.Side.Center))];
        EntryOf = Array.ConvertAll(EntriesOf, acting => BoundaryMap.LeaderOf(acting, conditions));
        Areas = new double[conditions.Count];
        foreach ((MeshFace face, int[] acting) in Faces.Zip(EntriesOf))
            Array.ForEach(acting, entry => Areas[entry] += mesh.AreaOf(face));
    }

    public MeshFace[] Faces { get; private set; }

    /// <summary>For each face, the condition that leads on it, or -1.</summary>
    public int[] EntryOf { get; }

    /// <summary>For each face, all that act on it.</summary>
    public int[][] EntriesOf { get; }

    public double[] Areas { get; }

    public List<string> Warnings { get; } = [];

    private IEnumerable<int> Entries => Enumerable.Range(0, conditions.Count);

    /// <summary>Holds the area that each condition covers against that on the true boundary.</summary>
    public void Check(double[] trueAreas)
    {
        foreach (int i in Entries.Where(i => Math.Abs(Areas[i] - trueAreas[i]) > 5e-3 * trueAreas[i]))
        {
            const string Mend = "Refine the mesh there, or give it edges along the border of the selection.";
            if (Areas[i] == 0)
                throw new InputException($"{mesh.Name} has no face for {conditions[i]}. {Mend}", $"boundary[{i}]");
            Warnings.Add(
                $"boundary[{i}], {conditions[i]}, covers {Areas[i]:G5} on the mesh but {trueAreas[i]:G5} on the "
                + $"shape. {Mend}");
        }
    }

    private int[] Acting(int face, Vec3 unit)
    {
        Vec3 point = mesh.Map(Faces[face], unit, out _);
        return BoundaryMap.Acting(
            Array.FindAll(
                candidates[face], i => conditions[i].Boundary.Region is not { } region || Holds(region, point)),
            conditions);
    }

    /// <summary>A face that lies in a level set, to rounding, is on it: "x == 0" and "x >= 0" hold there.</summary>
    private bool Holds(Below below, Vec3 point)
    {
        double value = below.Value.Evaluate(point, out Vec3 gradient);
        return Math.Abs(value) <= tolerance * gradient.Length ? below.Inclusive : value < 0;
    }

    private bool Holds(Condition condition, Vec3 point) => condition switch
    {
        Below below => Holds(below, point),
        AllOf all => all.Parts.All(part => Holds(part, point)),
        AnyOf any => any.Parts.Any(part => Holds(part, point)),
        _ => !Holds(((Not)condition).Part, point),
    };

    private void SplitAlongRegions()
    {
        foreach (int entry in Entries.Where(i => conditions[i].Boundary.Region is not null))
        {
            foreach (Expression level in RegionSplitter.LevelsOf(conditions[entry].Boundary.Region!))
            {
                // A piece's face has the number of the face that it came from.
                var former = Faces.Zip(candidates).ToDictionary(
                    pair => (pair.First.Cell, pair.First.Side.Number), pair => pair.Second);
                int[] origins =
                    new RegionSplitter(mesh, level).Split(Faces.Where((_, i) => candidates[i].Contains(entry)));
                Faces = mesh.FindBoundary();
                candidates = [.. Faces.Select(face => former[(origins[face.Cell], face.Side.Number)])];
            }
        }

        mesh.RemoveUnusedNodes();
    }
}
