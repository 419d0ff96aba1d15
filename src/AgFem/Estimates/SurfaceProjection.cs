using System.Numerics;
using AgFem.Grids;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Estimates;

/// <summary>
/// Measures a function on a compressed patch by its projection on polynomials. A residual holds the normal, so such a
/// patch cannot integrate its square, but it can integrate its product with a polynomial.
/// </summary>
internal sealed class SurfaceProjection(FieldSampler sampler)
{
    /// <summary>A polynomial of size one is dropped when earlier ones leave of it a mean square below this.</summary>
    private const double LeastPivot = 1e-7;

    /// <summary>A higher degree adds little to the norm and much to the cost.</summary>
    private const int HighestDegree = 4;

    private readonly Index3[] powers = Powers(Math.Min(sampler.Order, HighestDegree), sampler.Dimension);

    /// <summary>The integral of the projection's square.</summary>
    /// <param name="patch">The patch.</param>
    /// <param name="weighted">The function times the weight, component after component.</param>
    public double Square(SurfacePatch patch, ReadOnlySpan<double> weighted)
    {
        int count = patch.Count, n = powers.Length, components = weighted.Length / count;
        Span<double> basis = Basis(patch), scaled = sampler.Scratch.Take(count);
        Span<double> factor = sampler.Scratch.Take(n * n), moments = sampler.Scratch.Take(components * n);
        double sum = 0, area = patch.Area;

        // Cholesky's method on the mass matrix, with the moments substituted forward as it goes.
        for (int i = 0; i < n; i++)
        {
            Span<double> function = basis.Slice(i * count, count), row = factor.Slice(i * n, i + 1);
            for (int q = 0; q < count; q++)
                scaled[q] = patch.Weights[q] * function[q];
            for (int j = 0; j < i; j++)
            {
                double rest = Dot(scaled, basis.Slice(j * count, count)) - Dot(row[..j], factor.Slice(j * n, j));
                row[j] = rest * factor[(j * n) + j];
            }

            double pivot = Dot(scaled, function) - Dot(row[..i], row[..i]);
            row[i] = pivot > LeastPivot * area ? 1 / Math.Sqrt(pivot) : 0;
            for (int c = 0; c < components; c++)
            {
                double rest = Dot(weighted.Slice(c * count, count), function) - Dot(row[..i], moments.Slice(c * n, i));
                moments[(c * n) + i] = rest * row[i];
                sum += rest * row[i] * rest * row[i];
            }
        }

        return sum;
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Vector<double> lanes = default;
        int k = 0, width = Vector<double>.Count;
        for (; k + width <= a.Length; k += width)
            lanes += new Vector<double>(a[k..]) * new Vector<double>(b[k..]);
        double sum = Vector.Sum(lanes);
        for (; k < a.Length; k++)
            sum += a[k] * b[k];
        return sum;
    }

    private static Index3[] Powers(int degree, int dimension) =>
    [
        .. from total in Enumerable.Range(0, degree + 1)
           from z in Enumerable.Range(0, dimension == 3 ? total + 1 : 1)
           from y in Enumerable.Range(0, total - z + 1)
           select new Index3(total - y - z, y, z),
    ];

    /// <summary>Monomials on the box of the patch's lattice, function after function.</summary>
    private Span<double> Basis(SurfacePatch patch)
    {
        int count = patch.Count, dimension = sampler.Dimension;
        Vec3 low = Vec3.From(patch.Points.AsSpan(0, dimension)), high = Vec3.From(patch.Points.AsSpan(^dimension));
        Span<double> basis = sampler.Scratch.Take(powers.Length * count);
        basis[..count].Fill(1);
        for (int i = 1; i < powers.Length; i++)
        {
            int axis = powers[i].X > 0 ? 0 : powers[i].Y > 0 ? 1 : 2;
            int lower = Array.IndexOf(powers, powers[i].With(axis, powers[i][axis] - 1));
            double middle = (low[axis] + high[axis]) / 2, width = high[axis] - low[axis];
            double rate = width > LeastPivot ? 2 / width : 0;
            for (int q = 0; q < count; q++)
                basis[(i * count) + q] =
                    basis[(lower * count) + q] * rate * (patch.Points[(q * dimension) + axis] - middle);
        }

        return basis;
    }
}
