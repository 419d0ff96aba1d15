using AgFem.Discretization;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Checks;

/// <summary>
/// How well the supports of one body resist its rigid motions: the mean square of the part of a motion that a support
/// holds, summed over the supports. A motion has three shifts, and three turns in units of the supports' size.
/// </summary>
internal sealed class Restraint
{
    private const int Width = 6;

    /// <summary>
    /// A support has the entries of its form, its area, and the part of that on which normals decide.
    /// </summary>
    private const int Area = Width * Width, AreaByNormals = Area + 1, Length = Area + 2;

    private readonly double[] form = new double[Width * Width];
    private readonly Vec3 center;

    private Restraint(int dimension, Inertia held, IEnumerable<double[]> supports)
    {
        (Dimension, IsNone, center, Size) = (dimension, !(held.Mass > 0), held.Centroid, SizeOf(held));
        foreach (double[] support in supports.Where(support => support[Area] > 0))
        {
            for (int k = 0; k < form.Length; k++)
                form[k] += support[k] / support[Area];
            UsesNormals |= support[AreaByNormals] > 0;
            IsByNormalsAlone &= support[AreaByNormals] > 0;
        }
    }

    public int Dimension { get; }

    public bool IsNone { get; }

    public bool UsesNormals { get; }

    public bool IsByNormalsAlone { get; } = true;

    public double Size { get; }

    public static Restraint[] OfBodies(DiscreteProblem model)
    {
        List<(int Body, Support Support)> found =
        [
            .. from element in model.OwnCells
               from support in Support.On(model, element)
               select (model.BodyOf(element), support),
        ];
        var held = new Inertia[model.BodyCount];
        foreach ((int body, Support support) in found)
            held[body].Add(support.Points);
        held = model.Ranks.Reduce(held, Inertia.Join);

        int entries = model.Problem.Boundaries.Count;
        double[] sums = new double[held.Length * entries * Length];
        foreach ((int body, Support support) in found)
            Add(support, held[body], sums.AsSpan(((body * entries) + support.Entry) * Length, Length));
        double[][] supports = [.. model.Ranks.Sum(sums).Chunk(Length)];
        return
        [
            .. held.Select((area, body) =>
                new Restraint(model.Grid.Dimension, area, supports[(body * entries)..((body + 1) * entries)])),
        ];
    }

    /// <summary>The resistance to a translation.</summary>
    public double Against(Vec3 shift) =>
        Product([shift.X, shift.Y, shift.Z, 0, 0, 0], [shift.X, shift.Y, shift.Z, 0, 0, 0]);

    /// <summary>
    /// A basis of the motions that meet no more than some resistance, translations first. It is what Gram-Schmidt with
    /// pivoting leaves.
    /// </summary>
    public RigidField[] LeastMotions(double tolerance)
    {
        List<double[]> left =
        [
            .. (Dimension == 2 ? [0, 1, 5] : Enumerable.Range(0, Width))
                .Select(k => Enumerable.Range(0, Width).Select(i => i == k ? 1.0 : 0).ToArray()),
        ];
        while (left.Where(motion => Product(motion, motion) > tolerance)
            .OrderBy(motion => motion[3..].Any(turn => turn != 0)).ThenByDescending(motion => Product(motion, motion))
            .FirstOrDefault() is { } best)
        {
            left.Remove(best);
            foreach (double[] motion in left)
            {
                double share = Product(motion, motion) > tolerance ? Product(motion, best) / Product(best, best) : 0;
                for (int k = 0; k < Width; k++)
                    motion[k] -= share * best[k];
            }
        }

        return [.. left.Select(m => new RigidField(center, Vec3.From(m.AsSpan(0, 3)), Vec3.From(m.AsSpan(3)) / Size))];
    }

    private static double SizeOf(Inertia held) => held.Spread > 0 ? Math.Sqrt(held.Spread) : 1;

    private static void Add(Support support, Inertia held, Span<double> sums)
    {
        (CellPoints points, Vec3 middle, double size) = (support.Points, held.Centroid, SizeOf(held));
        Span<double> row = stackalloc double[Width];
        for (int q = 0; q < points.Count; q++)
        {
            sums[Area] += points.Weights[q];
            sums[AreaByNormals] += support.UsesNormals ? points.Weights[q] : 0;
            for (int k = 0; k < points.Dimension; k++)
            {
                if (support.Held(q, k) is var direction && direction == default)
                    continue;
                direction.CopyTo(row[..3]);
                ((points[q] - middle) / size).Cross(direction).CopyTo(row[3..]);
                for (int i = 0; i < Width * Width; i++)
                    sums[i] += points.Weights[q] * row[i / Width] * row[i % Width];
            }
        }
    }

    private double Product(double[] a, double[] b) =>
        form.Select((entry, k) => entry * a[k / Width] * b[k % Width]).Sum();

    /// <summary>One support on one patch.</summary>
    /// <param name="Entry">Its condition.</param>
    /// <param name="Points">Its rule.</param>
    /// <param name="UsesNormals">Whether the directions that it holds follow the surface.</param>
    /// <param name="Held">At a point, the columns of the projection on those directions.</param>
    private sealed record Support(int Entry, CellPoints Points, bool UsesNormals, Func<int, int, Vec3> Held)
    {
        public static IEnumerable<Support> On(DiscreteProblem model, int element)
        {
            foreach ((int index, SurfacePatch stored) in model.Mesh[element].Patches.Index())
            {
                var conditions = new PatchConditions(model, element, stored.Tag);
                foreach (int entry in conditions.Entries)
                {
                    PatchConditions own = conditions.Only(entry);
                    if (own.NeedsNormals || own.HasTransfer)
                    {
                        SurfacePatch patch = model.Data.OnSurface(element, index, model.EquationOf(element), entry);
                        if (Yielding(model, element, patch, own) is { } support)
                            yield return support;
                    }
                    else if (own.IsHeld)
                    {
                        yield return new(
                            entry,
                            CellPoints.Of(model.Mesh, element, stored),
                            false,
                            (_, c) => own.HolderOf(c) < 0 ? default : Vec3.Unit(c));
                    }
                }
            }
        }

        /// <summary>A roller, or a spring. Null if that has no stiffness here.</summary>
        private static Support? Yielding(DiscreteProblem model, int element, SurfacePatch patch, PatchConditions own)
        {
            var points = CellPoints.Of(model.Mesh, element, patch);
            (double[] tangential, double[] normal) = own.Transfer(points.Points);
            if (own.Roller is not null)
                Array.Fill(normal, 1);
            Vec3 Held(int q, int c)
            {
                Vec3 n = PatchConditions.NormalAt(patch, q), along = n[c] * n;
                return (normal[q] > 0 ? along : default) + (tangential[q] > 0 ? Vec3.Unit(c) - along : default);
            }

            return normal.Concat(tangential).Any(stiffness => stiffness > 0)
                ? new(own.Entries[0], points, normal.Zip(tangential).Any(k => (k.First > 0) != (k.Second > 0)), Held)
                : null;
        }
    }
}
