using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Compare;

/// <summary>
/// Refuses a mesh of something else than the domain. The mesh's boundary must lie on the domain's, the domain's must
/// lie on the mesh's, and the volumes must agree.
/// </summary>
internal sealed class MeshMatch(
    FittedMesh mesh, MeshFace[] faces, ElementMesh cuts, TrueBoundary boundary, Workers workers)
{
    /// <summary>As a share of the size: room for a mesh of the CAD part that an STL file approximates.</summary>
    private const double Slack = 2e-3;

    private readonly double size = mesh.Bounds.Size.MaxAbs;
    private readonly Measures measures = Measures.Of(cuts);
    private readonly List<(Vec3 Point, Vec3 Normal)> outline = Outline(cuts, workers);

    /// <summary>Where the domain ends, seen from the middle of each face.</summary>
    public Exit?[] Exits { get; } = new Exit?[faces.Length];

    public void CheckFaces()
    {
        double[] strayAreas = new double[faces.Length];
        workers.For(faces.Length, i =>
        {
            // The middle of a straight face is off a curved boundary, but its corners are not.
            MeshFace face = faces[i];
            double width = WidthOf(face);
            double reach = (Slack * size) + (0.5 * width);
            Exits[i] = Common(Probe(face, face.Side.Center, reach), Probe(face, face.Side.Rule[0].Point, reach));
            bool IsNear(Vec3 corner) =>
                Probe(face, corner + (0.005 * (face.Side.Center - corner)), (Slack * size) + (0.002 * width)) != null;
            int near = face.Side.Corners.Count(corner => IsNear(mesh.Cells[face.Cell].Kind.Nodes[corner]));
            strayAreas[i] = Exits[i] is null || 2 * near < face.Side.Corners.Length ? mesh.AreaOf(face) : 0;
        });

        // Lines from a sliver at a knife edge may miss the domain altogether.
        if (strayAreas.Sum() > 1e-3 * measures.Area)
        {
            MeshFace worst = faces[Array.IndexOf(strayAreas, strayAreas.Max())];
            throw Mismatch(
                $"{strayAreas.Count(area => area > 0)} of its {faces.Length} boundary faces are not on the domain's "
                + $"boundary, such as the one at {Shown(mesh.Map(worst, worst.Side.Center, out _))}",
                "Look there for a feature that the domain lacks, or for parts whose nodes were not merged.");
        }
    }

    /// <summary>Returns the mesh's volume. It is called once the mesh is curved.</summary>
    public double CheckCoverage()
    {
        double[] reaches = new double[faces.Length];
        workers.For(faces.Length, i =>
        {
            // A face is allowed what it bulges by, and what it misses the boundary by, in its middle.
            Vec3 middle = mesh.Map(faces[i], faces[i].Side.Center, out Vec3 normal);
            Vec3 flat = mesh.NodesOf(faces[i], faces[i].Side.Corners)
                .Aggregate(default(Vec3), (sum, node) => sum + (mesh.Points[node] / faces[i].Side.Corners.Length));
            double gap = Exits[i] is { } exit ? Math.Abs((exit.Point - middle).Dot(normal.Normalized())) : 0;
            reaches[i] = (Slack * size) + (2 * (gap + (middle - flat).Length));
        });
        var tree = new BoxTree(
            [.. faces.Select((face, i) => mesh.BoxAround(mesh.NodesOf(face, face.Side.Nodes)).Grown(reaches[i]))]);
        bool IsCovered(Vec3 point) =>
            tree.Find(new Box3(point, point), []).Any(i => Distance(point, faces[i]) <= reaches[i]);

        Vec3?[] missed = new Vec3?[outline.Count];
        workers.For(outline.Count, i =>
        {
            (Vec3 point, Vec3 normal) = outline[i];
            if (!IsCovered(point) && boundary.Find(point, normal, cuts.Grid.CellSize.Length) is { } exit
                && !IsCovered(exit.Point))
                missed[i] = exit.Point;
        });
        if (missed.FirstOrDefault(point => point is not null) is { } place)
            throw Mismatch(
                $"it has no boundary at {Shown(place)}, where the domain has one",
                "A hole or a part may be missing there.");

        double volume = mesh.Cells.Sum(mesh.VolumeOf);
        return Math.Abs(volume - measures.Volume) <= 0.03 * measures.Volume
            ? volume
            : throw Mismatch(
                "it fills another volume",
                "It may be too coarse for the curved boundaries, or have overlapping cells.");
    }

    /// <summary>A spread of points on the domain's boundary, with some in every cell that the boundary meets.</summary>
    private static List<(Vec3 Point, Vec3 Normal)> Outline(ElementMesh cuts, Workers workers)
    {
        const int MostPerPatch = 23;
        int d = cuts.Grid.Dimension;
        var found = new List<(Vec3, Vec3)>[cuts.Count];
        workers.For(cuts.Count, cell =>
        {
            found[cell] = [];
            for (int index = 0; index < cuts[cell].Patches.Length; index++)
            {
                SurfacePatch patch = cuts.AccuratePatch(cell, index);
                for (int q = 0; q < patch.Count; q += 1 + (patch.Count / MostPerPatch))
                {
                    Vec3 point = cuts.Grid.ToModel(cuts.CellOf(cell), Vec3.From(patch.Points.AsSpan(d * q, d)));
                    found[cell].Add((point, Vec3.From(patch.AreaVectors.AsSpan(d * q, d))));
                }
            }
        });
        return [.. found.SelectMany(points => points)];
    }

    /// <summary>Drops what only touches a face in its middle, as the grid's wall touches a cylinder.</summary>
    private static Exit? Common(Exit? middle, Exit? aside) =>
        middle is not null && aside is not null && aside.Surfaces.Length < middle.Surfaces.Length
            ? aside with { Point = middle.Point }
            : middle;

    private double WidthOf(MeshFace face) => mesh.BoxAround(mesh.NodesOf(face, face.Side.Corners)).Size.Length;

    private Exit? Probe(MeshFace face, Vec3 unit, double reach)
    {
        Vec3 point = mesh.Map(face, unit, out Vec3 normal);
        return normal.Length > 0 ? boundary.Find(point, normal, reach) : null;
    }

    private double Distance(Vec3 point, MeshFace face) =>
        mesh.NodesOf(face, face.Side.Pieces).Select(node => mesh.Points[node]).Chunk(mesh.Dimension)
            .Min(piece => Distances.ToTriangle(point, piece[0], piece[1], piece[^1]));

    private string Shown(Vec3 point) => point.Format(mesh.Dimension);

    /// <summary>
    /// Where the extents differ as a change of units or a shift would make them, that is offered as the mend.
    /// </summary>
    private InputException Mismatch(string fault, string mend)
    {
        Box3 own = mesh.Bounds, wanted = Box3.Around([.. outline.Select(sample => sample.Point)]);
        double cell = cuts.Grid.CellSize.MaxAbs, ratio = own.Size.MaxAbs / wanted.Size.MaxAbs;
        double filled = mesh.Cells.Sum(mesh.VolumeOf), scale = Math.Pow(filled / measures.Volume, 1.0 / mesh.Dimension);
        Vec3 shift = own.Center - wanted.Center;
        if (Math.Abs(ratio - 1) * wanted.Size.MaxAbs > cell && Math.Abs((scale / ratio) - 1) < 0.05)
            mend = $"It is {scale:G3} times the domain's size: check its units.";
        else if ((own.Size - wanted.Size).MaxAbs < cell && shift.MaxAbs > Slack * size && Math.Abs(scale - 1) < 1e-2)
            mend = $"It seems shifted, by about {Shown(shift)}.";
        return new InputException(
            $"{mesh.Name} does not match the domain: {fault}. The mesh runs from {Shown(own.Min)} to {Shown(own.Max)} "
            + $"and has the {(mesh.Dimension == 2 ? "area" : "volume")} {filled:G6}; the domain runs from about "
            + $"{Shown(wanted.Min)} to {Shown(wanted.Max)} and has {measures.Volume:G6}. {mend}");
    }
}
