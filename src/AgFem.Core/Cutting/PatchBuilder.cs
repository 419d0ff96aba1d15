using System.Runtime.InteropServices;
using AgFem.Geometry;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Cutting;

/// <summary>
/// Turns the boundary found in a cell into one rule for each tag, compressing those with very many points.
/// </summary>
/// <param name="counts">The points of a polygon.</param>
/// <param name="compress">Whether a patch with very many points is moment-fitted.</param>
/// <param name="slabs">Holds rules that will be kept. Null for those that will not.</param>
internal sealed class PatchBuilder(PointCounts counts, bool compress, Slabs? slabs)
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
        foreach (ref SurfacePoint point in CollectionsMarshal.AsSpan(geometry.Points))
            Note(point.Tag);
        tags.RemoveAll(tag => tag.Material < firstMaterial || tag.Material > lastMaterial);

        var patches = new SurfacePatch[tags.Count];
        for (int i = 0; i < patches.Length; i++)
        {
            int count = 0;
            foreach (FlatPiece flat in geometry.Flats)
                count += flat.Tag == tags[i] ? Simplices.PointCount(counts, flat.Corners) : 0;
            foreach (ref SurfacePoint point in CollectionsMarshal.AsSpan(geometry.Points))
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

    private ArraySegment<double> Take(int count) => slabs?.Take(count) ?? new double[count];

    private SurfacePatch Plain(CellFrame frame, CellGeometry geometry, BoundaryTag tag, int count)
    {
        int dimension = Dimension, next = 0;
        var patch = new SurfacePatch(tag, Take(count * dimension), Take(count), Take(count * dimension));
        Span<double> points = patch.Points, weights = patch.Weights, areaVectors = patch.AreaVectors;
        foreach (FlatPiece flat in geometry.Flats)
        {
            if (flat.Tag != tag)
                continue;
            foreach ((Vec3 point, double weight) in PointsOn(flat))
            {
                (point / frame.Size).CopyTo(points.Slice(next * dimension, dimension));
                (weight * flat.Normal).CopyTo(areaVectors.Slice(next * dimension, dimension));
                weights[next++] = weight;
            }
        }

        foreach (ref SurfacePoint point in CollectionsMarshal.AsSpan(geometry.Points))
        {
            if (point.Tag != tag)
                continue;
            (point.Point / frame.Size).CopyTo(points.Slice(next * dimension, dimension));
            (point.Weight * point.Normal).CopyTo(areaVectors.Slice(next * dimension, dimension));
            weights[next++] = point.Weight;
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
        foreach (ref SurfacePoint point in CollectionsMarshal.AsSpan(geometry.Points))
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

        foreach (ref SurfacePoint point in CollectionsMarshal.AsSpan(geometry.Points))
        {
            for (int axis = 0; axis <= Dimension && point.Tag == tag; axis++)
                moments[axis].Add(point.Point, axis < Dimension ? point.Weight * point.Normal[axis] : point.Weight);
        }

        var rule = new FittedRule(
            Dimension, new Box3(box.Min / frame.Size, box.Max / frame.Size), pointsPerAxis, area.Weights());
        var patch = new SurfacePatch(
            tag, Take(rule.Count * Dimension), Take(rule.Count), Take(rule.Count * Dimension), IsCompressed: true);
        rule.CopyTo(patch.Points, patch.Weights);
        for (int axis = 0; axis < Dimension; axis++)
        {
            double[] component = moments[axis].Weights();
            for (int q = 0; q < component.Length; q++)
                patch.AreaVectors.AsSpan()[(q * Dimension) + axis] = component[q];
        }

        return patch;
    }
}
