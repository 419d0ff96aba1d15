using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>
/// Tells cavities from material. A shell that floats inside material is a cavity however it is wound, since a body
/// there would add nothing. One that also touches the material's surface is a cavity only when it is wound as one.
/// </summary>
internal sealed class ShellNesting(Soup soup, List<FoundShell> found, double rounding)
{
    private const int MostSamples = 20_000;

    private readonly Dictionary<Shell, BoxTree> shellToTree = [];

    /// <summary>The shells, largest first, with their parents set.</summary>
    public Shell[] Arrange()
    {
        FoundShell[] shells = [.. found.OrderByDescending(entry => entry.Shell.Volume)];
        var tree = new BoxTree([.. shells.Select(entry => entry.Shell.Bounds.Grown(rounding))]);
        List<int> near = [];
        int turned = 0;
        for (int i = 0; i < shells.Length; i++)
        {
            Shell shell = shells[i].Shell;
            int around = tree.Find(new Box3(shell.Bounds.Min, shell.Bounds.Min), near)
                .Where(j => j < i && shells[j].Shell.Bounds.Grown(rounding).Contains(shell.Bounds.Max))
                .OrderDescending().FirstOrDefault(j => Encloses(shells[j].Shell, shell), -1);
            if (around >= 0 && shells[around].Shell.Parent < 0 && IsCavity(shells[i], shells[around]))
                shell.Parent = around;
            turned += shell.Parent < 0 ? shells[i].Inward : shell.SolidOf.Length - shells[i].Inward;
        }

        soup.File.Repairs.Add(Repair.Winding, turned);
        foreach (FoundShell cavity in shells.Where(entry => entry.Shell.Parent >= 0))
        {
            if (cavity.WasInward == shells[cavity.Shell.Parent].WasInward)
                soup.File.Repairs.Add(Repair.Hollow, 1, cavity.Shell.Volume, cavity.Shell.Bounds.Center);
        }

        return [.. shells.Select(entry => entry.Shell)];
    }

    /// <summary>Points off the middle and the corners of a spread of triangles, along their outward normals.</summary>
    private static IEnumerable<Vec3> Samples(Shell shell, double offset)
    {
        for (int t = 0; t < shell.SolidOf.Length; t += 1 + (shell.SolidOf.Length / MostSamples))
        {
            (Vec3 a, Vec3 b, Vec3 c) = shell.Corners(t);
            Vec3 center = (a + b + c) / 3, step = offset * (b - a).Cross(c - a).Normalized();
            foreach (Vec3 corner in new[] { center, a, b, c })
                yield return corner + (0.02 * (center - corner)) + step;
        }
    }

    private static bool EdgePierces((Vec3 A, Vec3 B, Vec3 C) edges, (Vec3 A, Vec3 B, Vec3 C) face)
    {
        bool Pierces(Vec3 p, Vec3 q) =>
            Predicates.Side(face.A, face.B, face.C, p) != Predicates.Side(face.A, face.B, face.C, q)
            && Predicates.Side(p, q, face.A, face.B) is int ab
            && Predicates.Side(p, q, face.B, face.C) is int bc
            && Predicates.Side(p, q, face.C, face.A) is int ca
            && ab * bc >= 0 && bc * ca >= 0 && ca * ab >= 0;
        return Pierces(edges.A, edges.B) || Pierces(edges.B, edges.C) || Pierces(edges.C, edges.A);
    }

    private static Box3 BoxOf((Vec3 A, Vec3 B, Vec3 C) corners) => Box3.Around([corners.A, corners.B, corners.C]);

    private bool Encloses(Shell outer, Shell inner) =>
        Samples(inner, -Math.Min(rounding, inner.Volume / inner.Area)).Where(inner.Contains)
            .DefaultIfEmpty(inner.Vertices[0]).All(outer.Contains);

    private bool IsCavity(FoundShell inner, FoundShell outer) =>
        inner.MayBeCavity && (inner.WasInward != outer.WasInward || !Touch(outer.Shell, inner.Shell));

    private bool Touch(Shell outer, Shell inner)
    {
        if (!Samples(inner, rounding).All(outer.Contains))
            return true;
        if (!shellToTree.TryGetValue(outer, out BoxTree? tree))
            shellToTree[outer] = tree = new BoxTree([.. outer.SolidOf.Select((_, t) => BoxOf(outer.Corners(t)))]);
        List<int> near = [];
        return inner.SolidOf.Select((_, t) => inner.Corners(t)).Any(mine => tree.Find(BoxOf(mine), near)
            .Select(outer.Corners).Any(theirs => EdgePierces(mine, theirs) || EdgePierces(theirs, mine)));
    }
}
