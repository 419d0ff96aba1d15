using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Estimates;

/// <summary>The jump of the normal flux between two elements, over the material that joins them.</summary>
/// <param name="Element">One of them.</param>
/// <param name="Other">The other.</param>
/// <param name="Axis">The axis across the face.</param>
/// <param name="Square">The integral of the jump's square.</param>
/// <param name="Area">The measure of the material on the face.</param>
/// <param name="Softness">See <see cref="Samples.Softness"/>.</param>
internal readonly record struct FaceJump(int Element, int Other, int Axis, double Square, double Area, double Softness);

/// <summary>
/// Integrates jumps. A cut face has no rule of its own, so the divergence theorem makes one from the rules on the
/// element's volume and boundary. Unlike a search for points of material, that misses no wall, however thin.
/// </summary>
internal sealed class FaceJumps(FieldSampler sampler)
{
    /// <summary>How far inside its cell a face is sampled, so that each side sees its own law.</summary>
    private const double Inset = 1e-11;

    private readonly ElementMesh mesh = sampler.Mesh;
    private readonly Bonds bonds = sampler.Solved.Bonds;
    private readonly int dimension = sampler.Dimension, fittedCount = (2 * sampler.Order) + 1;
    private readonly double[] nodes = Gauss.Legendre((2 * sampler.Order) + 1).Nodes;
    private readonly double[][] faceWeights = new double[6][];
    private double[]? lagrangeScales;
    private (int Element, int Axes) fitted = (-1, 0);

    /// <summary>Adds the jumps that fall to an element. It also takes those that fall to a ghost beside it.</summary>
    public void Add(int element, List<FaceJump> jumps)
    {
        foreach ((int face, int other) in mesh.LinksOf(element))
        {
            if (Leads(element, face, other))
                jumps.Add(Across(element, face, other));
            else if (!sampler.Solved.Model.Aggregates.Ghosted.IsOwn(other))
                jumps.Add(Across(other, face ^ 1, element));
        }
    }

    private bool IsWhole(int element)
    {
        foreach (SurfacePatch patch in mesh[element].Patches)
        {
            if (patch.Tag.Wall < 0)
                return false;
        }

        return !mesh[element].IsCut && bonds.Of(element).Length == 0;
    }

    /// <summary>
    /// The element whose face holds just this link integrates it: the finer, or one of several pieces.
    /// </summary>
    private bool Leads(int element, int face, int other)
    {
        if (mesh.CellOf(element).Level - mesh.CellOf(other).Level is not 0 and int finer)
            return finer > 0;
        (bool isWhole, bool isOtherWhole) = (IsWhole(element), IsWhole(other));
        if (isWhole || isOtherWhole)
            return isWhole && (!isOtherWhole || face % 2 == 1);
        int more = LinksOn(element, face) - LinksOn(other, face ^ 1);
        return more == 0 ? face % 2 == 1 : more < 0;
    }

    private int LinksOn(int element, int face)
    {
        int count = 0;
        foreach ((int each, _) in mesh.LinksOf(element))
            count += each == face ? 1 : 0;
        return count;
    }

    private FaceJump Across(int element, int face, int other)
    {
        int axis = face / 2, components = sampler.Components;
        CellId cell = mesh.CellOf(element), next = mesh.CellOf(other);
        bool isWhole = IsWhole(element);
        Box3 box = BoxOf(element);
        box = box with { Min = box.Min.With(axis, face % 2 == 0 ? Inset : 1 - Inset) };
        Span<double> here = sampler.Lattice(box, isWhole ? sampler.Order + 1 : fittedCount, axis);
        Span<double> weights = isWhole
            ? sampler.LatticeWeights(
                sampler.Order + 1, dimension - 1, mesh.Grid.VolumeOf(cell) / mesh.Grid.SizeOf(cell)[axis])
            : FittedWeights(element, face);

        double scale = cell.Width / next.Width;
        Vec3 shift = cell.InUnitsOf(next, default(Vec3));
        Span<double> there = sampler.Scratch.Take(here.Length);
        for (int a = 0; a < dimension; a++)
        {
            (double offset, double rate) = a == axis ? (face % 2 == 0 ? 1 - Inset : Inset, 0) : (shift[a], scale);
            for (int k = a; k < here.Length; k += dimension)
                there[k] = offset + (rate * here[k]);
        }

        if (!isWhole && !(IsDefinedAround(element) && IsDefinedAround(other)))
            KeepInnerPoints(element, other, ref here, ref there, ref weights);
        Samples own = sampler.At(element, here);
        Span<double> near = own.Flux, far = sampler.At(other, there).Flux;
        double square = 0, area = 0;
        for (int q = 0; q < weights.Length; q++)
        {
            for (int c = 0, k = (q * components * dimension) + axis; c < components; c++, k += dimension)
                square += weights[q] * (near[k] - far[k]) * (near[k] - far[k]);
            area += weights[q];
        }

        return new FaceJump(
            element, other, axis, double.IsFinite(square) ? Math.Abs(square) : 0, Math.Abs(area),
            own.Softness(own.Count / 2, Vec3.Unit(axis)));
    }

    private bool IsDefinedAround(int element) =>
        sampler.Solved.MaterialOf(element) is var material
        && (material.IsUniform || material.LawRange.Covers(mesh.BoxOf(element)));

    /// <summary>Leaves the points that are in the material, with equal shares of the face's area.</summary>
    private void KeepInnerPoints(
        int element, int other, ref Span<double> here, ref Span<double> there, ref Span<double> weights)
    {
        int kept = 0;
        double area = 0;
        for (int q = 0; q < weights.Length; q++)
        {
            area += weights[q];
            Span<double> near = here.Slice(q * dimension, dimension), far = there.Slice(q * dimension, dimension);
            if (!mesh.HoldsUnit(element, Vec3.From(near)) || !mesh.HoldsUnit(other, Vec3.From(far)))
                continue;
            near.CopyTo(here[(kept * dimension)..]);
            far.CopyTo(there[(kept++ * dimension)..]);
        }

        here = here[..(kept * dimension)];
        there = there[..(kept * dimension)];
        weights = sampler.Scratch.Take(kept);
        weights.Fill(area / kept);
    }

    private Box3 BoxOf(int element) => (mesh[element].Volume as FittedRule)?.Box ?? mesh[element].PhysicalBox;

    /// <summary>
    /// For a polynomial q of the other axes, its integral over the upper face is that of q over the volume, less that
    /// of x q n over the boundary; for the lower face, x - 1 takes the place of x.
    /// </summary>
    private Span<double> FittedWeights(int element, int face)
    {
        int axis = face / 2;
        if (fitted.Element != element)
            fitted = (element, 0);
        if ((fitted.Axes & (1 << axis)) != 0)
            return faceWeights[face];
        fitted.Axes |= 1 << axis;

        int size = dimension == 2 ? fittedCount : fittedCount * fittedCount;
        double[] lower = faceWeights[2 * axis] ??= new double[size];
        double[] upper = faceWeights[(2 * axis) + 1] ??= new double[size];
        Box3 box = BoxOf(element);
        VolumeOverDepth(element, axis, box, lower);
        lower.CopyTo(upper, 0);
        Span<double> shares = sampler.Scratch.Take(size);
        foreach (SurfacePatch patch in bonds.SurfaceOf(element))
        {
            for (int q = 0; q < patch.Count; q++)
            {
                double outward = patch.AreaVectors[(q * dimension) + axis];
                if (outward == 0)
                    continue;
                ReadOnlySpan<double> point = patch.Points.AsSpan(q * dimension, dimension);
                Interpolate(point, axis, box, shares);
                (double onLower, double onUpper) = ((1 - point[axis]) * outward, -point[axis] * outward);
                for (int k = 0; k < size; k++)
                    (lower[k], upper[k]) = (lower[k] + (onLower * shares[k]), upper[k] + (onUpper * shares[k]));
            }
        }

        return faceWeights[face];
    }

    private void VolumeOverDepth(int element, int axis, in Box3 box, Span<double> sums)
    {
        CellId cell = mesh.CellOf(element);
        double depth = mesh.Grid.SizeOf(cell)[axis];
        sums.Clear();
        if (mesh[element].Volume is not { } rule)
        {
            sampler.LatticeWeights(fittedCount, dimension - 1, mesh.Grid.VolumeOf(cell) / depth).CopyTo(sums);
        }
        else if (rule is FittedRule { Weights: var lattice })
        {
            int stride = axis == 0 ? 1 : axis == 1 ? fittedCount : fittedCount * fittedCount;
            for (int q = 0, first = 0; q < lattice.Length; first += stride)
            {
                for (int layer = 0; layer < fittedCount; layer++)
                {
                    for (int k = 0; k < stride; k++)
                        sums[first + k] += lattice[q++] / depth;
                }
            }
        }
        else
        {
            Span<double> weights = sampler.Scratch.Take(rule.Count), shares = sampler.Scratch.Take(sums.Length);
            Span<double> points = sampler.Scratch.Take(weights.Length * dimension);
            rule.CopyTo(points, weights);
            for (int q = 0; q < weights.Length; q++)
            {
                Interpolate(points.Slice(q * dimension, dimension), axis, box, shares);
                for (int k = 0; k < sums.Length; k++)
                    sums[k] += weights[q] / depth * shares[k];
            }
        }
    }

    /// <summary>The Lagrange polynomials of a face's lattice, at a point.</summary>
    private void Interpolate(ReadOnlySpan<double> point, int axis, in Box3 box, Span<double> values)
    {
        int first = axis == 0 ? 1 : 0, second = axis == 2 ? 1 : 2;
        Lagrange(point[first] - box.Min[first], box.Size[first], values[..fittedCount]);
        if (dimension == 2)
            return;
        Span<double> across = stackalloc double[fittedCount];
        Lagrange(point[second] - box.Min[second], box.Size[second], across);
        for (int j = fittedCount - 1; j >= 0; j--)
        {
            for (int i = 0; i < fittedCount; i++)
                values[(j * fittedCount) + i] = across[j] * values[i];
        }
    }

    private void Lagrange(double offset, double width, Span<double> values)
    {
        lagrangeScales ??= ScalesOf(nodes);
        double x = width > 0 ? offset / width : 0.5, before = 1, after = 1;
        for (int i = 0; i < values.Length; before *= x - nodes[i++])
            values[i] = before * lagrangeScales[i];
        for (int i = values.Length - 1; i >= 0; after *= x - nodes[i--])
            values[i] *= after;
    }

    private static double[] ScalesOf(double[] x) =>
        [.. x.Select(a => x.Where(b => b != a).Aggregate(1.0, (scale, b) => scale / (a - b)))];
}
