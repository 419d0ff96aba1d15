using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.InteropServices;
using AgFem.Numerics;

namespace AgFem.Quadrature;

/// <summary>
/// The integrals of the tensor Legendre polynomials of a box against a measure, and from them the weights of the box's
/// Gauss points. Legendre moments keep this well conditioned at any order, where monomial ones would not.
/// </summary>
internal sealed class Moments
{
    /// <summary>
    /// Contributions are added this many at a time, so that each moment is loaded and stored once for all.
    /// </summary>
    private const int Batch = 4;

    private static readonly ConcurrentDictionary<int, double[]> Fits = [];

    private readonly int count;
    private readonly int layers;
    private readonly int rowLength;
    private readonly double[] moments;
    private readonly double[] factors;
    private readonly double[] scratch;
    private Vec3 center;
    private Vec3 inverseHalf;
    private int waiting;

    /// <summary>Moments up to degree <paramref name="pointsPerAxis"/> - 1 in each variable.</summary>
    public Moments(int dimension, int pointsPerAxis)
    {
        (Dimension, count, layers) = (dimension, pointsPerAxis, dimension == 3 ? pointsPerAxis : 1);
        rowLength = (count + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        moments = new double[layers * count * rowLength];
        factors = new double[Batch * 3 * rowLength];
        scratch = new double[Math.Max(moments.Length, count + 1)];
    }

    public int Dimension { get; }

    /// <summary>Starts again on a box. It may be flat along an axis.</summary>
    public void Start(Box3 box)
    {
        static double Inverse(double side) => side > 0 ? 2 / side : 0;
        (center, inverseHalf) = (box.Center, new Vec3(Inverse(box.Size.X), Inverse(box.Size.Y), Inverse(box.Size.Z)));
        waiting = 0;
        Array.Clear(moments);
    }

    public void Add(Vec3 point, double weight)
    {
        Vec3 y = (point - center) * inverseHalf;
        Legendre(y.X, 1, Factor(0));
        Legendre(y.Y, 1, Factor(1));
        Legendre(y.Z, weight, Factor(2));
        Queue();
    }

    /// <summary>Adds a line. One along an axis is integrated in closed form, at the cost of a single point.</summary>
    public void Add(in Segment segment)
    {
        Vec3 along = segment.To - segment.From;
        int axis = along.LargestAxis;
        Vec3 from = (segment.From - center) * inverseHalf;
        double to = (segment.To[axis] - center[axis]) * inverseHalf[axis];
        if (along.With(axis, 0) != default || Math.Abs(to - from[axis]) < 1e-3)
        {
            var gauss = Gauss.Legendre(segment.Points);
            double volume = segment.Volume;
            for (int q = 0; q < gauss.Count; q++)
                Add(segment.From + (gauss.Nodes[q] * along), volume * gauss.Weights[q]);
            return;
        }

        for (int other = 0; other < 3; other++)
            Legendre(from[other], 1, Factor(other));

        // The integral of P(n) is (P(n + 1) - P(n - 1)) / (2n + 1).
        Span<double> upper = stackalloc double[count + 1],
            lower = stackalloc double[count + 1],
            integrals = Factor(axis);
        Legendre(to, 1, upper);
        Legendre(from[axis], 1, lower);
        double scale = Math.Sign(to - from[axis]) * segment.Weight / inverseHalf[axis];
        for (int n = 0; n < count; n++)
            integrals[n] =
                scale * (upper[n + 1] - lower[n + 1] - (n > 0 ? upper[n - 1] - lower[n - 1] : 0)) / ((2 * n) + 1);
        Queue();
    }

    /// <summary>Adds a multiple of other moments on the same box.</summary>
    public void Add(Moments other, double factor)
    {
        other.Flush();
        for (int i = 0; i < moments.Length; i++)
            moments[i] += factor * other.moments[i];
    }

    /// <summary>
    /// Turns moments over a closed boundary, weighted by the height (x - centre) . n, into those of the volume inside.
    /// This is Lasserre's reduction: the divergence of (x - centre) P is (d + degree) P plus lower Legendre
    /// polynomials.
    /// </summary>
    public void FromBoundaryToVolume()
    {
        Flush();
        ReadOnlySpan<int> strides = [1, rowLength, count * rowLength];
        for (int index = 0; index < moments.Length; index++)
        {
            ReadOnlySpan<int> degrees = [index % rowLength, index / rowLength % count, index / rowLength / count];
            if (degrees[0] >= count)
                continue;
            for (int axis = 0; axis < 3; axis++)
            {
                for (int lower = degrees[axis] - 2; lower >= 0; lower -= 2)
                    moments[index] -= ((2 * lower) + 1) * moments[index - ((degrees[axis] - lower) * strides[axis])];
            }

            moments[index] /= Dimension + degrees[0] + degrees[1] + degrees[2];
        }
    }

    /// <summary>The weights of the Gauss points, x running fastest.</summary>
    public double[] Weights()
    {
        Flush();
        double[] fit = Fits.GetOrAdd(count, Fit), from = new double[layers * count * count], to = scratch;
        for (int row = 0; row < layers * count; row++)
            moments.AsSpan(row * rowLength, count).CopyTo(from.AsSpan(row * count));

        // Each pass transforms the fastest index and makes it the slowest, so that d passes restore the order.
        int rows = layers * count;
        for (int axis = 0; axis < Dimension; axis++)
        {
            for (int point = 0; point < count; point++)
            {
                ReadOnlySpan<double> coefficients = fit.AsSpan(point * count, count);
                for (int row = 0; row < rows; row++)
                {
                    ReadOnlySpan<double> values = from.AsSpan(row * count, count);
                    double sum = 0;
                    for (int n = 0; n < values.Length; n++)
                        sum += coefficients[n] * values[n];
                    to[(point * rows) + row] = sum;
                }
            }

            to.AsSpan(0, from.Length).CopyTo(from);
        }

        return from;
    }

    /// <summary>The Legendre coefficients of the Lagrange polynomial of each Gauss point.</summary>
    private static double[] Fit(int count)
    {
        var gauss = Gauss.Legendre(count);
        double[] fit = new double[count * count];
        for (int point = 0; point < count; point++)
        {
            Span<double> row = fit.AsSpan(point * count, count);
            Legendre((2 * gauss.Nodes[point]) - 1, gauss.Weights[point], row);
            for (int n = 0; n < count; n++)
                row[n] *= (2 * n) + 1;
        }

        return fit;
    }

    private static readonly double[] Ratios = [.. Enumerable.Range(0, 64).Select(n => (double)n / (n + 1))];

    private static void Legendre(double y, double scale, Span<double> values)
    {
        double previous = 0, current = scale;
        for (int n = 0; n < values.Length; n++)
        {
            values[n] = current;
            double product = y * current;
            (previous, current) = (current, double.MultiplyAddEstimate(Ratios[n], product - previous, product));
        }
    }

    private Span<double> Factor(int axis) =>
        factors.AsSpan(((waiting * 3) + axis) * rowLength, axis < 2 ? count : layers);

    private void Queue()
    {
        if (++waiting == Batch)
            Flush();
    }

    private void Flush()
    {
        if (waiting == 0)
            return;
        int stride = 3 * rowLength, vectors = rowLength / Vector<double>.Count, next = 0;
        factors.AsSpan(waiting * stride).Clear();
        waiting = 0;
        Span<Vector<double>> sums = MemoryMarshal.Cast<double, Vector<double>>(moments.AsSpan());
        ReadOnlySpan<Vector<double>> x = MemoryMarshal.Cast<double, Vector<double>>(factors);
        ReadOnlySpan<double> y = factors.AsSpan(rowLength), z = factors.AsSpan(2 * rowLength);
        for (int k = 0; k < layers; k++)
        {
            double z0 = z[k], z1 = z[stride + k], z2 = z[(2 * stride) + k], z3 = z[(3 * stride) + k];
            for (int j = 0; j < count; j++)
            {
                Vector<double> a = new(z0 * y[j]), b = new(z1 * y[stride + j]);
                Vector<double> c = new(z2 * y[(2 * stride) + j]), d = new(z3 * y[(3 * stride) + j]);
                for (int i = 0; i < vectors; i++, next++)
                {
                    Vector<double> first = Vector.MultiplyAddEstimate(
                        a, x[i], Vector.MultiplyAddEstimate(b, x[(3 * vectors) + i], sums[next]));
                    sums[next] = first + Vector.MultiplyAddEstimate(c, x[(6 * vectors) + i], d * x[(9 * vectors) + i]);
                }
            }
        }
    }
}
