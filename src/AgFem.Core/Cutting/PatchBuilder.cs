using AgFem.Geometry;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Cutting;

/// <summary>
/// Turns the boundary found in a cell into one rule for each tag, compressing those with very many points.
/// </summary>
internal sealed class PatchBuilder(PointCounts counts, bool compress)
{
    private readonly List<BoundaryTag> tags = [];
    private readonly List<(Vec3 Point, double Weight)> polygonPoints = [];
    private readonly int pointsPerAxis = (2 * counts.Order) + 1;
    private Moments[]? moments;

    private int Dimension => counts.Dimension;

    private int FittedCount => pointsPerAxis * pointsPerAxis * (Dimension == 3 ? pointsPerAxis : 1);

    /// <summary>The patches of the domain's boundary.</summary>
    public SurfacePatch[] Boundary(CellFrame frame, CellGeometry geometry) => Build(frame, geometry, 0, 0, compress);

    /// <summary>
    /// The interfaces of a material with later ones. Their points stay on the surface, where each can be given to the
    /// element on its other side.
    /// </summary>
    public SurfacePatch[] Interfaces(CellFrame frame, CellGeometry geometry, int material) =>
        Build(frame, geometry, material + 1, int.MaxValue, false);

    private SurfacePatch[] Build(
        CellFrame frame, CellGeometry geometry, int firstMaterial, int lastMaterial, bool mayCompress)
    {
        tags.Clear();
        foreach (FlatPiece flat in geometry.Flats)
            Note(flat.Tag);
        foreach (SurfacePoint point in geometry.Points)
            Note(point.Tag);
        tags.RemoveAll(tag => tag.Material < firstMaterial || tag.Material > lastMaterial);

        var patches = new SurfacePatch[tags.Count];
        for (int i = 0; i < patches.Length; i++)
        {
            int count = 0;
            foreach (FlatPiece flat in geometry.Flats)
                count += flat.Tag == tags[i] ? Simplices.PointCount(counts, flat.Corners) : 0;
            foreach (SurfacePoint point in geometry.Points)
                count += point.Tag == tags[i] ? 1 : 0;

            // True points are worth keeping while they are few: data need not be defined off the boundary.
            patches[i] = mayCompress && count > Math.Max(2 * FittedCount, 400)
                ? Compressed(frame, geometry, tags[i])
                : Plain(frame, geometry, tags[i], count);
        }

        return patches;
    }

    private void Note(BoundaryTag? tag)
    {
        if (tag is not null && (tags.Count == 0 || tags[^1] != tag) && !tags.Contains(tag))
            tags.Add(tag);
    }

    private List<(Vec3 Point, double Weight)> PointsOn(FlatPiece flat)
    {
        polygonPoints.Clear();
        Simplices.AddPoints(counts, flat.Corners, polygonPoints);
        return polygonPoints;
    }

    private SurfacePatch Plain(CellFrame frame, CellGeometry geometry, BoundaryTag tag, int count)
    {
        var patch = new SurfacePatch(
            tag, new double[count * Dimension], new double[count], new double[count * Dimension]);
        int next = 0;
        void Add(Vec3 point, double weight, Vec3 normal)
        {
            (point / frame.Size).CopyTo(patch.Points.AsSpan(next * Dimension, Dimension));
            (weight * normal).CopyTo(patch.AreaVectors.AsSpan(next * Dimension, Dimension));
            patch.Weights[next++] = weight;
        }

        foreach (FlatPiece flat in geometry.Flats)
        {
            if (flat.Tag != tag)
                continue;
            foreach ((Vec3 point, double weight) in PointsOn(flat))
                Add(point, weight, flat.Normal);
        }

        foreach (SurfacePoint point in geometry.Points)
        {
            if (point.Tag == tag)
                Add(point.Point, point.Weight, point.Normal);
        }

        return patch;
    }

    /// <summary>
    /// Fits the area and each component of the area vector to the Gauss points of the patch's bounding box.
    /// </summary>
    private SurfacePatch Compressed(CellFrame frame, CellGeometry geometry, BoundaryTag tag)
    {
        Box3 box = Box3.Empty;
        foreach (FlatPiece flat in geometry.Flats)
            box = flat.Tag == tag ? box.Union(Box3.Around(flat.Corners)) : box;
        foreach (SurfacePoint point in geometry.Points)
            box = point.Tag == tag ? box.Including(point.Point) : box;

        moments ??= [.. Enumerable.Range(0, Dimension + 2).Select(_ => new Moments(Dimension, pointsPerAxis))];
        Moments area = moments[Dimension], polygon = moments[Dimension + 1];
        foreach (Moments each in moments)
            each.Start(box);

        foreach (FlatPiece flat in geometry.Flats)
        {
            if (flat.Tag != tag)
                continue;
            polygon.Start(box);
            foreach ((Vec3 point, double weight) in PointsOn(flat))
                polygon.Add(point, weight);
            for (int axis = 0; axis <= Dimension; axis++)
                moments[axis].Add(polygon, axis < Dimension ? flat.Normal[axis] : 1);
        }

        foreach (SurfacePoint point in geometry.Points)
        {
            for (int axis = 0; axis <= Dimension && point.Tag == tag; axis++)
                moments[axis].Add(point.Point, axis < Dimension ? point.Weight * point.Normal[axis] : point.Weight);
        }

        var rule = new FittedRule(
            Dimension, new Box3(box.Min / frame.Size, box.Max / frame.Size), pointsPerAxis, area.Weights());
        var patch = new SurfacePatch(
            tag, new double[rule.Count * Dimension], rule.Weights, new double[rule.Count * Dimension], true);
        rule.CopyTo(patch.Points, patch.Weights);
        for (int axis = 0; axis < Dimension; axis++)
        {
            double[] component = moments[axis].Weights();
            for (int q = 0; q < component.Length; q++)
                patch.AreaVectors[(q * Dimension) + axis] = component[q];
        }

        return patch;
    }
}
