using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AgFem.Geometry;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Cutting;

/// <summary>
/// The sweep for the commonest cut by far: one gently curved quadric through a 3D cell. Every break and every root is a
/// root of a parabola, so nothing is searched for and nothing is allocated. It declines whatever is delicate, and the
/// general sweep takes that. Coordinates (u, v, w) are the cell's axes, ordered from the flattest to the steepest.
/// </summary>
internal sealed class QuadricSweep(PointCounts counts, CellGeometry geometry)
{
    /// <summary>Up to this bend the point counts need no check afterwards.</summary>
    private const double MostBend = 0.3;

    private Vec3 size;
    private Vec3 slope;
    private Matrix3 form;
    private double constant;
    private AxisOrder order;
    private BoundaryTag tag = null!;

    /// <summary>
    /// False when the last cell is surely one piece. All its material slides along w and v onto an edge along u, so
    /// it can be two only if a void parts such an edge.
    /// </summary>
    public bool MayBeSplit { get; private set; }

    /// <summary>
    /// Fills the geometry with the cell's rules and returns true, or returns false and leaves it empty.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TrySweep(CellFrame frame, Quadric quadric, bool isOutside, BoundaryTag boundary)
    {
        double sign = isOutside ? -1 : 1;
        constant = sign * quadric.Value(frame.Origin, out Vec3 gradient);
        Matrix3 hessian = quadric.Form;
        order = AxisOrder.Ascending((gradient + (hessian * frame.Size)).Abs());
        (size, slope, tag) = (order.Apply(frame.Size), sign * order.Apply(gradient), boundary);
        Matrix3 columns = new Matrix3(
            order.Apply(hessian.X), order.Apply(hessian.Y), order.Apply(hessian.Z)).Transposed;
        form = new Matrix3(sign * order.Apply(columns.X), sign * order.Apply(columns.Y), sign * order.Apply(columns.Z));

        Vec3 middle = slope + (form * size);
        Vec3 spread = new Matrix3(form.X.Abs(), form.Y.Abs(), form.Z.Abs()) * size;
        double surfaceBend = spread.Length / Math.Abs(middle.Z), bend = surfaceBend;
        if (!(surfaceBend <= MostBend))
            return false;

        // A quadric strays from the blend of its corner values by at most this much.
        double sag = 0.25 * new Vec3(form.X.X, form.Y.Y, 0).Abs().Dot(size * size);
        double noise = 4 * quadric.Tolerance * middle.Length;
        int inside = 0;
        for (int face = 0; face < 2; face++)
        {
            double low = double.PositiveInfinity, high = double.NegativeInfinity;
            for (int corner = 0; corner < 4; corner++)
            {
                double value = Value(new Vec3((corner & 1) * size.X, (corner >> 1) * size.Y, face * size.Z));
                if (Math.Abs(value) <= noise)
                    return false;
                inside |= (value < 0 ? 1 : 0) << ((4 * face) + corner);
                (low, high) = (double.MinNative(low, value), double.MaxNative(high, value));
            }

            // The curve on a top or bottom face must be a graph over u.
            if (low - sag <= noise && high + sag >= -noise)
                bend = Math.Max(bend, spread.With(2, 0).Length / Math.Abs(middle.Y));
        }

        Span<double> breaks = stackalloc double[10];
        int count = bend <= MostBend ? OuterBreaks(breaks, noise, ref inside) : 0;
        if (count == 0)
            return false;

        geometry.Start(frame);
        Gauss outer = Gauss.Legendre(counts.Across(2, bend, 1)),
            across = Gauss.Legendre(counts.Across(1, surfaceBend, 1));
        for (int i = 1; i < count; i++)
        {
            double length = breaks[i] - breaks[i - 1];
            for (int q = 0; q < outer.Count; q++)
                Slice(breaks[i - 1] + (length * outer.Nodes[q]), length * outer.Weights[q], across);
        }

        geometry.Finish(OpenFaces(inside));
        return true;
    }

    /// <summary>
    /// The root of value + slope t + bend t^2 nearest to 0, for a parabola that is monotone up to it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Root(double value, double slope, double bend) =>
        -2
        * value
        / (slope + double.CopySign(Math.Sqrt(double.MaxNative((slope * slope) - (4 * bend * value), 0)), slope));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Value(Vec3 point) => constant + point.Dot(slope + (form * point));

    /// <summary>
    /// The places where the surface crosses the four edges along u, between the cell's ends; none if it grazes one.
    /// Bit 8 + e is set in <paramref name="inside"/> when edge e dips inside between two outside corners.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int OuterBreaks(Span<double> breaks, double noise, ref int inside)
    {
        int count = 1;
        (breaks[0], MayBeSplit) = (0, false);
        for (int edge = 0; edge < 4; edge++)
        {
            var start = new Vec3(0, (edge & 1) * size.Y, (edge >> 1) * size.Z);
            double first = Value(start), rise = slope.X + (2 * form.X.Dot(start)), bend = form.X.X;
            double last = first + (size.X * (rise + (size.X * bend))), lastRise = rise + (2 * size.X * bend);
            bool turns = rise * lastRise < 0;
            double extreme =
                turns ? first - (0.25 * rise * rise / bend)
                : Math.Abs(rise) < Math.Abs(lastRise) ? first
                : last;
            if (Math.Abs(extreme) <= noise)
                return 0;
            if (first * extreme < 0)
                breaks[count++] = Root(first, rise, bend);
            if (last * extreme < 0)
                breaks[count++] = size.X + Root(last, lastRise, bend);
            MayBeSplit |= first < 0 && last < 0 && extreme > 0;
            inside |= (extreme < 0 ? 256 : 0) << edge;
        }

        breaks[count++] = size.X;
        for (int i = 2; i < count; i++)
        {
            for (int j = i; j > 1 && breaks[j] < breaks[j - 1]; j--)
                (breaks[j], breaks[j - 1]) = (breaks[j - 1], breaks[j]);
        }

        return count;
    }

    private int OpenFaces(int inside)
    {
        ReadOnlySpan<int> touching = [0x055, 0x0AA, 0x533, 0xACC, 0x30F, 0xCF0];
        int open = 0;
        for (int face = 0; face < 6; face++)
            open |= ((inside & touching[face]) != 0 ? 1 : 0) << ((2 * order[face / 2]) + (face % 2));
        return open;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Slice(double u, double weight, Gauss across)
    {
        // On the slice: value + alongV v + alongW w + vv v^2 + 2 vw v w + ww w^2.
        double value = constant + (u * (slope.X + (u * form.X.X)));
        double alongV = slope.Y + (2 * u * form.X.Y), alongW = slope.Z + (2 * u * form.X.Z);
        double vv = form.Y.Y, vw = form.Y.Z, ww = form.Z.Z, width = size.Y, height = size.Z;
        double topValue = value + (height * (alongW + (height * ww))), topAlongV = alongV + (2 * height * vw);
        double Break(double start, double rise) =>
            start * (start + (width * (rise + (width * vv)))) < 0 ? Math.Clamp(Root(start, rise, vv), 0, width) : width;

        double bottomBreak = Break(value, alongV), topBreak = Break(topValue, topAlongV);
        ReadOnlySpan<double> breaks =
        [
            0,
            double.MinNative(bottomBreak, topBreak),
            double.MaxNative(bottomBreak, topBreak),
            width,
        ];
        int linePoints = counts.OnLine(counts.CurvedDegree, isAlongAxis: true);
        for (int strip = 0; strip < 3; strip++)
        {
            double from = breaks[strip], length = breaks[strip + 1] - from, middle = from + (0.5 * length);
            bool bottomInside = value + (middle * (alongV + (middle * vv))) < 0,
                topInside = topValue + (middle * (topAlongV + (middle * vv))) < 0;
            if (length <= 0 || !(bottomInside || topInside))
                continue;

            Span<Segment> segments = Append(geometry.Segments, across.Count);
            Span<SurfacePoint> points = bottomInside == topInside ? default : Append(geometry.Points, across.Count);
            for (int q = 0; q < segments.Length; q++)
            {
                double v = from + (length * across.Nodes[q]),
                    measure = weight * length * across.Weights[q],
                    low = 0,
                    high = height;
                if (!points.IsEmpty)
                {
                    double w = Math.Clamp(
                        Root(value + (v * (alongV + (v * vv))), alongW + (2 * v * vw), ww), 0, height);
                    (low, high) = bottomInside ? (0, w) : (w, height);
                    var point = new Vec3(u, v, w);
                    Vec3 gradient = slope + (2 * (form * point));
                    double steepness = gradient.Length;
                    points[q] = new SurfacePoint(
                        order.Undo(point), measure * steepness / Math.Abs(gradient.Z),
                        order.Undo(1 / steepness * gradient),
                        tag);
                }

                segments[q] = new Segment(
                    order.Undo(new Vec3(u, v, low)), order.Undo(new Vec3(u, v, high)), measure, linePoints);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<T> Append<T>(List<T> list, int count)
    {
        CollectionsMarshal.SetCount(list, list.Count + count);
        return CollectionsMarshal.AsSpan(list)[^count..];
    }

    /// <summary>The cell's axes that u, v and w run along, and the other way round.</summary>
    private readonly record struct AxisOrder(int U, int V, int W, int X, int Y, int Z)
    {
        public int this[int axis] => axis == 0 ? U : axis == 1 ? V : W;

        public static AxisOrder Ascending(Vec3 steepness)
        {
            int w = steepness.LargestAxis, a = (w + 1) % 3, b = (w + 2) % 3;
            (int u, int v) = steepness[a] <= steepness[b] ? (a, b) : (b, a);
            int Place(int axis) => axis == u ? 0 : axis == v ? 1 : 2;
            return new AxisOrder(u, v, w, Place(0), Place(1), Place(2));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vec3 Apply(Vec3 vector) => new(vector[U], vector[V], vector[W]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vec3 Undo(Vec3 vector) => new(vector[X], vector[Y], vector[Z]);
    }
}
