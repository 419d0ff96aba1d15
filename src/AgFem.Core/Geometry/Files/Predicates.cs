using System.Runtime.CompilerServices;
using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>
/// Exact signs of orientation determinants. Floating point decides when its error bound allows; otherwise the
/// determinant is summed without rounding, as a list of doubles that do not overlap.
/// </summary>
[SkipLocalsInit]
internal static class Predicates
{
    private const double RelativeError = 1e-15;

    /// <summary>The sign of (a - p) x (b - p): positive when p is left of the line from a to b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Turn(double ax, double ay, double bx, double by, double px, double py)
    {
        double left = (ax - px) * (by - py), right = (ay - py) * (bx - px), determinant = left - right;
        return Math.Abs(determinant) > RelativeError * (Math.Abs(left) + Math.Abs(right))
            ? (determinant > 0 ? 1 : -1)
            : ExactTurn(ax, ay, bx, by, px, py);
    }

    /// <summary>The sign of one component of the normal (b - a) x (c - a).</summary>
    public static int NormalSign(Vec3 a, Vec3 b, Vec3 c, int axis)
    {
        int u = (axis + 1) % 3, v = (axis + 2) % 3;
        return Turn(a[u], a[v], b[u], b[v], c[u], c[v]);
    }

    /// <summary>Positive when p is on the side of the triangle that its normal points to.</summary>
    public static int Side(Vec3 a, Vec3 b, Vec3 c, Vec3 p)
    {
        Vec3 u = b - a, v = c - a, w = p - a, s = u.Abs(), t = v.Abs();
        double determinant = u.Cross(v).Dot(w);
        var sizes = new Vec3((s.Y * t.Z) + (s.Z * t.Y), (s.Z * t.X) + (s.X * t.Z), (s.X * t.Y) + (s.Y * t.X));
        double error = RelativeError * sizes.Dot(w.Abs());
        return Math.Abs(determinant) > error || error == 0 ? Math.Sign(determinant) : ExactSide(a, b, c, p);
    }

    private static int ExactTurn(double ax, double ay, double bx, double by, double px, double py)
    {
        var sum = new ExactSum(stackalloc double[13]);
        sum.AddProduct(ax, by);
        sum.AddProduct(-ay, bx);
        sum.AddProduct(bx, py);
        sum.AddProduct(-by, px);
        sum.AddProduct(px, ay);
        sum.AddProduct(-py, ax);
        return sum.Sign;
    }

    private static int ExactSide(Vec3 a, Vec3 b, Vec3 c, Vec3 p)
    {
        var sum = new ExactSum(stackalloc double[97]);
        sum.AddDeterminant(b, c, p);
        sum.AddDeterminant(c, a, p);
        sum.AddDeterminant(a, b, p);
        sum.AddDeterminant(b, a, c);
        return sum.Sign;
    }

    private ref struct ExactSum(Span<double> parts)
    {
        private readonly Span<double> parts = parts;
        private int count;

        public readonly int Sign => count == 0 ? 0 : Math.Sign(parts[count - 1]);

        public void AddDeterminant(Vec3 a, Vec3 b, Vec3 c)
        {
            for (int i = 0; i < 3; i++)
            {
                AddProduct(a[i], b[(i + 1) % 3], c[(i + 2) % 3]);
                AddProduct(-a[i], b[(i + 2) % 3], c[(i + 1) % 3]);
            }
        }

        public void AddProduct(double a, double b)
        {
            double product = a * b;
            Add(Math.FusedMultiplyAdd(a, b, -product));
            Add(product);
        }

        private void AddProduct(double a, double b, double c)
        {
            double product = a * b;
            AddProduct(Math.FusedMultiplyAdd(a, b, -product), c);
            AddProduct(product, c);
        }

        /// <summary>
        /// Carries the term up through the parts, smallest first, keeping each addition's rounding error.
        /// </summary>
        private void Add(double term)
        {
            if (term == 0)
                return;
            int kept = 0;
            for (int i = 0; i < count; i++)
            {
                double sum = term + parts[i], taken = sum - term, error = term - (sum - taken) + (parts[i] - taken);
                if (error != 0)
                    parts[kept++] = error;
                term = sum;
            }

            if (term != 0)
                parts[kept++] = term;
            count = kept;
        }
    }
}
