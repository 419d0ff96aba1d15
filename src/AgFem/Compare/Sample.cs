using AgFem.Equations;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Compare;

/// <summary>
/// A field's value at a point, and the gradient of each component as a row. Missing components are zero.
/// The gradient is that on the side of one material.
/// </summary>
internal readonly record struct Sample(Vec3 Value, Matrix3 Gradient, int Material = 0)
{
    public double GradientSquared =>
        Gradient.X.Dot(Gradient.X) + Gradient.Y.Dot(Gradient.Y) + Gradient.Z.Dot(Gradient.Z);

    public static Sample operator -(in Sample a, in Sample b) => Combine(a, b, -1);

    /// <summary>The first plus a multiple of the second.</summary>
    public static Sample Combine(in Sample a, in Sample b, double factor) => new(
        a.Value + (factor * b.Value),
        new Matrix3(
            a.Gradient.X + (factor * b.Gradient.X),
            a.Gradient.Y + (factor * b.Gradient.Y),
            a.Gradient.Z + (factor * b.Gradient.Z)),
        b.Material);

    /// <summary>Fills in some samples of a solution, by their indices, from one element.</summary>
    public static void Read(
        Solution solution, int cell, int[] indices, Func<int, Vec3> pointOf, Sample[] samples, Mode? mode = null)
    {
        ElementMesh cuts = solution.Discretization.Mesh;
        int d = solution.Dimension, components = solution.Equation.Components, material = cuts.Ids[cell].Material;
        Vec3 origin = cuts.Grid.ToModel(cuts.CellOf(cell), default), size = cuts.Grid.SizeOf(cuts.CellOf(cell));
        double[] unit = new double[indices.Length * d];
        for (int q = 0; q < indices.Length; q++)
            ((pointOf(indices[q]) - origin) / size).CopyTo(unit.AsSpan(q * d, d));
        double[] values = new double[indices.Length * components], slopes = new double[unit.Length * components];
        (mode?.Values ?? solution.Values).Evaluate(cell, unit, values, slopes);
        for (int q = 0; q < indices.Length; q++)
        {
            Vec3 Row(int c) => c < components ? Vec3.From(slopes.AsSpan(((q * components) + c) * d, d)) : default;
            var value = Vec3.From(values.AsSpan(q * components, components));
            samples[indices[q]] = new Sample(value, new Matrix3(Row(0), Row(1), Row(2)), material);
        }
    }

    /// <summary>The gradient as <see cref="Probe.Gradient"/> lays it out.</summary>
    public double[] Slopes(int components, int dimension)
    {
        double[] slopes = new double[components * dimension];
        for (int k = 0; k < slopes.Length; k++)
            slopes[k] = (k < dimension ? Gradient.X : k < 2 * dimension ? Gradient.Y : Gradient.Z)[k % dimension];
        return slopes;
    }

    /// <summary>Null for Poisson's equation.</summary>
    public Stress? StressAt(Vec3 point, Equation[] materials) =>
        Stress.At(materials[Material], point, Slopes(materials[0].Components, materials[0].Dimension));
}
