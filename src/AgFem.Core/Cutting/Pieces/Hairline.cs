using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>A place in the model where the pieces deserve a warning.</summary>
/// <param name="Place">Where it is.</param>
/// <param name="Width">That of a gap of rounding size, or 0 where material was joined that may be apart.</param>
internal sealed record SuspectGap(Vec3 Place, double Width);

/// <summary>
/// Finds gaps of rounding size between faces that were meant to touch, by looking for material just outside the
/// boundary. The other face may lie in the next cell.
/// </summary>
internal static class Hairline
{
    /// <summary>
    /// The widest such gap, relative to the model's largest coordinate: a few rounding errors of single precision, or
    /// one of the seven digits that text files often hold.
    /// </summary>
    private const double WidestGap = 1e-6;

    /// <summary>A model more than this many of its sizes from the origin was not kept in single precision.</summary>
    private const double Farthest = 100;

    /// <summary>The points tried on a face in a cell. Half of them must look across a gap.</summary>
    private const int Samples = 8;

    /// <summary>
    /// Where a round face of radius R rests on another, the gap is under g on a band of width sqrt(8 R g). A gap counts
    /// when it is this many times sqrt(g times the model's size) long.
    /// </summary>
    private const double LeastSpan = 10;

    /// <summary>Halvings of the gap's logarithm, which give three digits of it.</summary>
    private const int Bisections = 14;

    /// <summary>Whether some flat boundary looks out of the cell from within the width of such a gap.</summary>
    public static bool MayLieOnAFace(CutModel model, CellFrame frame, CellGeometry geometry)
    {
        double reach = Reach(model);
        foreach ((Vec3[] corners, Vec3 normal, BoundaryTag? tag) in geometry.Flats)
        {
            if (tag is not { Wall: < 0, IsInterface: false })
                continue;
            int axis = normal.LargestAxis;
            bool IsNear(Vec3 corner) => (normal[axis] < 0 ? corner[axis] : frame.Size[axis] - corner[axis]) < reach;
            if (IsNear(corners[0]) && IsNear(corners[1]) && IsNear(corners[2]))
                return true;
        }

        return false;
    }

    public static SuspectGap? In(CutModel model, CellTask task, CellFrame frame, CellGeometry geometry)
    {
        IEnumerable<BoundaryTag?> tags =
            geometry.Flats.Select(flat => flat.Tag).Concat(geometry.Points.Select(point => point.Tag));
        foreach (BoundaryTag? tag in tags.Distinct())
        {
            if (tag is { Wall: < 0, IsInterface: false } && On(tag, model, task, frame, geometry) is { } gap)
                return gap;
        }

        return null;
    }

    private static double Reach(CutModel model) =>
        WidestGap * Math.Min(
            Vec3.Max(model.Grid.Box.Min.Abs(), model.Grid.Box.Max.Abs()).MaxAbs, Farthest * model.Grid.Box.Size.MaxAbs);

    private static SuspectGap? On(
        BoundaryTag tag, CutModel model, CellTask task, CellFrame frame, CellGeometry geometry)
    {
        // A cell's formula holds within the cell only, and for one material.
        bool IsMaterial(Vec3 point) =>
            frame.ToModel(point) is var place && model.Grid.Box.Contains(place)
            && (model.Materials.Length == 1 && frame.Box.Contains(point) ? task.Domain : model.Domain).Contains(place);

        double reach = Reach(model);
        List<(Vec3 Point, Vec3 Normal)> facing = [];
        int misses = 0;
        List<(Vec3 Point, Vec3 Normal)> samples = Spread(tag, frame, geometry, out double area);
        foreach ((Vec3 point, Vec3 normal) in samples)
        {
            if (IsMaterial(point + (reach * normal)))
                facing.Add((point, normal));
            else if (++misses > Samples / 2)
                return null;
        }

        double WidthAt((Vec3 Point, Vec3 Normal) sample)
        {
            double low = frame.Tolerance / 2, high = reach;
            for (int i = 0; i < Bisections; i++)
            {
                double middle = Math.Sqrt(low * high);
                (low, high) = IsMaterial(sample.Point + (middle * sample.Normal)) ? (low, middle) : (middle, high);
            }

            return high;
        }

        if (facing.Count == 0)
            return null;
        double width = facing.Max(WidthAt);
        double span = area * facing.Count / Samples / Math.Pow(frame.Size.MaxAbs, frame.Dimension - 2);
        return width > frame.Tolerance && span > LeastSpan * Math.Sqrt(width * model.Grid.Box.Size.MaxAbs)
            ? new SuspectGap(frame.ToModel(facing[0].Point), width)
            : null;
    }

    /// <summary>Points that stand for equal shares of the boundary with a tag.</summary>
    private static List<(Vec3 Point, Vec3 Normal)> Spread(
        BoundaryTag tag, CellFrame frame, CellGeometry geometry, out double area)
    {
        double AreaOf(FlatPiece flat) =>
            flat.Tag == tag ? ConvexPolygon.AreaVector(flat.Corners).Length / frame.Thickness : 0;
        area = geometry.Flats.Sum(AreaOf) + geometry.Points.Sum(point => point.Tag == tag ? point.Weight : 0);

        List<(Vec3 Point, Vec3 Normal)> samples = [];
        double share = area / Samples, passed = 0;
        foreach (FlatPiece flat in geometry.Flats)
        {
            for (passed += AreaOf(flat); passed > (samples.Count + 0.5) * share;)
            {
                Vec3 inner = ConvexPolygon.GenericPoint(flat.Corners);
                Vec3 corner = flat.Corners[samples.Count % flat.Corners.Length];
                samples.Add((inner + ((samples.Count + 0.5) / Samples * (corner - inner)), flat.Normal));
            }
        }

        foreach (SurfacePoint point in geometry.Points)
        {
            for (passed += point.Tag == tag ? point.Weight : 0; passed > (samples.Count + 0.5) * share;)
                samples.Add((point.Point, point.Normal));
        }

        return samples;
    }
}
