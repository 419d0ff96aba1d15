using AgFem.Numerics;

namespace AgFem.Compare;

/// <summary>The solution on a fitted mesh.</summary>
internal sealed class FittedField(FittedMesh mesh, double[] values, FittedRegions regions)
{
    private readonly int components = values.Length / mesh.Points.Count;
    private readonly Dictionary<MeshCell, int> materials = regions.Materials.Length == 1
        ? []
        : mesh.Cells.ToDictionary(cell => cell, cell => regions.Of(mesh, cell).Material);
    private readonly Lazy<BoxTree> cells = new(() => new BoxTree(
        [.. mesh.Cells.Select(cell => mesh.BoxAround(cell.Nodes)).Select(box => box.Grown(0.5 * box.Size.MaxAbs))]));

    public Sample At(MeshCell cell, Vec3 unit)
    {
        mesh.Map(cell, unit, out Matrix3 jacobian);
        Matrix3 cofactors = FittedMesh.Cofactors(jacobian);
        Vec3 value = default, x = default, y = default, z = default;
        for (int node = 0; node < cell.Nodes.Length; node++)
        {
            var u = Vec3.From(values.AsSpan(cell.Nodes[node] * components, components));
            value += cell.Kind.Shape(node, unit, out Vec3 slope) * u;
            (x, y, z) = (x + (u.X * slope), y + (u.Y * slope), z + (u.Z * slope));
        }

        double determinant = jacobian.Determinant;
        return new Sample(
            value,
            new Matrix3(cofactors * x / determinant, cofactors * y / determinant, cofactors * z / determinant),
            materials.GetValueOrDefault(cell));
    }

    /// <summary>
    /// The mean over the cells that hold the point, or the nearest cell's extension where the mesh's boundary passes
    /// just inside it. Null when no cell is near.
    /// </summary>
    public Sample? At(Vec3 point)
    {
        (MeshCell Cell, Vec3 Unit, double Excess)[] near =
        [
            .. from index in cells.Value.Find(new Box3(point, point), [])
               let cell = mesh.Cells[index]
               let unit = Invert(cell, point)
               where unit.IsFinite
               select (cell, unit, Math.Max(cell.Kind.Excess(unit), 0)),
        ];
        if (near.Length == 0)
            return null;
        double least = near.Min(found => found.Excess);
        Sample[] samples = [.. near.Where(found => found.Excess <= least + 1e-9)
            .Select(found => At(found.Cell, found.Unit)).GroupBy(sample => sample.Material).MaxBy(side => side.Key)!];
        return samples.Aggregate(default(Sample), (sum, sample) => Sample.Combine(sum, sample, 1.0 / samples.Length));
    }

    /// <summary>
    /// The value at each node, and the mean of the gradients in the cells around it, weighted by their size. On an
    /// interface, only those of the later material count.
    /// </summary>
    public Sample[] AtNodes()
    {
        var sums = new Sample[mesh.Points.Count];
        double[] weights = new double[sums.Length];
        foreach (MeshCell cell in mesh.Cells.OrderByDescending(materials.GetValueOrDefault))
        {
            foreach ((int local, int node) in cell.Nodes.Index())
            {
                if (sums[node].Material > materials.GetValueOrDefault(cell))
                    continue;

                // At a flat corner of a curved cell, the gradient is undefined.
                Vec3 unit = cell.Kind.Nodes[local], inward = cell.Kind.Center - unit;
                double weight = mesh.Determinant(cell, cell.Kind.Center);
                unit += (mesh.Determinant(cell, unit) < 0.1 * weight ? 0.2 : 0) * inward;
                (sums[node], weights[node]) =
                    (Sample.Combine(sums[node], At(cell, unit), weight), weights[node] + weight);
            }
        }

        return [.. sums.Select((sum, node) => Sample.Combine(default, sum, 1 / weights[node]) with
        {
            Value = Vec3.From(values.AsSpan(node * components, components)),
        })];
    }

    private Vec3 Invert(MeshCell cell, Vec3 point)
    {
        Vec3 unit = cell.Kind.Center;
        for (int iteration = 0; iteration < 30; iteration++)
        {
            Vec3 miss = point - mesh.Map(cell, unit, out Matrix3 jacobian);
            Vec3 step = FittedMesh.Cofactors(jacobian).Combine(miss) / jacobian.Determinant;
            unit += step;
            if (step.MaxAbs < 1e-7)
                return unit;
        }

        return double.NaN * Vec3.One;
    }
}
