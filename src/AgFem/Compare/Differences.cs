using AgFem.Equations;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Compare;

/// <summary>Integrates, over the fitted mesh, its own solution and the distance of the unfitted one from it.</summary>
internal sealed class Differences
{
    private const int CellsPerBatch = 256;

    /// <summary>
    /// Gradients and energies below this share of what the values suggest are rounding, as in a rigid motion.
    /// </summary>
    private const double Noise = 1e-8;

    private readonly FittedMesh mesh;
    private readonly FittedField field;
    private readonly Solution unfitted;
    private readonly Equation[] materials;
    private readonly double size;

    public Differences(FittedMesh mesh, FittedField field, Solution unfitted, Equation[] materials, Workers workers)
    {
        (this.mesh, this.field, this.unfitted, this.materials) = (mesh, field, unfitted, materials);
        size = mesh.Bounds.Size.Length;
        MeshCell[][] batches = [.. mesh.Cells.Chunk(CellsPerBatch)];
        var sums = new Sums[batches.Length];
        workers.For(batches.Length, batch => sums[batch] = Integrate(batches[batch]));
        double Norm(Func<Sums, double> square) => Math.Sqrt(sums.Sum(square));
        static double Share(double part, double whole) => part == 0 ? 0 : part / whole;

        FittedAtNodes = field.AtNodes();
        UnfittedAtNodes = SampleNodes(mesh, FittedAtNodes, unfitted);
        (int worst, double largest) = FittedAtNodes.Zip(UnfittedAtNodes, (a, b) => (a.Value - b.Value).Length).Index()
            .MaxBy(node => node.Item);
        (Energy, double l2, double h1) = (sums.Sum(s => s.Energy), Norm(s => s.ValueGap), Norm(s => s.SlopeGap));
        Result = new Difference
        {
            L2 = l2,
            H1 = h1,
            L2Relative = Share(l2, Norm(s => s.Value)),
            H1Relative = Share(h1, Math.Max(Norm(s => s.Slope), Noise * Norm(s => s.Value) / size)),
            EnergyRelative =
                Share(Math.Abs(unfitted.Energy - Energy), Math.Max(Energy, Noise * sums.Sum(s => s.EnergyScale))),
            Max = largest,
            MaxAt = mesh.Points[worst].ToArray(mesh.Dimension).AsReadOnly(),
        };
    }

    public double Energy { get; }

    public Difference Result { get; }

    public Sample[] FittedAtNodes { get; }

    public Sample[] UnfittedAtNodes { get; }

    private Sums Integrate(MeshCell[] cells)
    {
        List<(Vec3 Point, double Weight, Sample Fitted)> rule = [];
        foreach (MeshCell cell in cells)
        {
            foreach ((Vec3 unit, double weight) in cell.Kind.Rule)
                rule.Add(
                    (mesh.Map(cell, unit, out Matrix3 jacobian), weight * jacobian.Determinant, field.At(cell, unit)));
        }

        Sample[] others = SampleUnfitted(unfitted, [.. rule.Select(q => (q.Point, q.Point, q.Fitted.Material))]);
        Sums sums = default;
        foreach ((int q, (Vec3 point, double weight, Sample own)) in rule.Index())
        {
            Sample gap = others[q] - own;
            Equation equation = materials[own.Material];
            double modulus = equation.Modulus.Evaluate(point);
            sums.Value += weight * own.Value.Dot(own.Value);
            sums.Slope += weight * own.GradientSquared;
            sums.ValueGap += weight * gap.Value.Dot(gap.Value);
            sums.SlopeGap += weight * gap.GradientSquared;
            sums.Energy += weight * equation.EnergyDensity(point, own.Slopes(equation.Components, equation.Dimension));
            sums.EnergyScale += weight * modulus * own.Value.Dot(own.Value) / (size * size);
        }

        return sums;
    }

    /// <summary>The unfitted solution at the nodes, each on the side of the fitted sample there.</summary>
    public static Sample[] SampleNodes(FittedMesh mesh, Sample[] fitted, Solution unfitted)
    {
        // A node on a grid plane belongs to the grid cell on its element's side.
        var places = new (Vec3, Vec3, int)[mesh.Points.Count];
        foreach (MeshCell cell in mesh.Cells)
        {
            Vec3 center = mesh.Map(cell, cell.Kind.Center, out _);
            foreach (int node in cell.Nodes)
            {
                Vec3 point = mesh.Points[node];
                places[node] = (point, point + (1e-4 * (center - point)), fitted[node].Material);
            }
        }

        return SampleUnfitted(unfitted, places);
    }

    /// <summary>Evaluates at each point the polynomial of the active cell nearest to its hint.</summary>
    private static Sample[] SampleUnfitted(Solution unfitted, (Vec3 Point, Vec3 Hint, int Material)[] places)
    {
        ElementMesh cuts = unfitted.Discretization.Mesh;
        var samples = new Sample[places.Length];
        IEnumerable<int> all = Enumerable.Range(0, places.Length);
        foreach (IGrouping<int, int> cell in all.GroupBy(i => NearestCell(cuts, places[i].Hint, places[i].Material)))
            Sample.Read(unfitted, cell.Key, [.. cell], i => places[i].Point, samples);
        return samples;
    }

    /// <summary>The mesh's boundary only approximates the domain's, so its points may be in no active cell.</summary>
    /// <remarks>
    /// Nor need they be on the true side of an interface, so an element of their own material is taken.
    /// </remarks>
    public static int NearestCell(ElementMesh cuts, Vec3 point, int material)
    {
        double Distance(int element)
        {
            Box3 box = cuts.Grid.BoxOf(cuts.CellOf(element));
            return (Vec3.Max(box.Min, Vec3.Min(box.Max, point)) - point).Length;
        }

        HashSet<CellId> reached = [cuts.Tree.LeafAt(point)];
        for (CellId[] ring = [.. reached]; ; ring = [.. ring.SelectMany(cuts.Tree.Touching).Where(reached.Add)])
        {
            if (ring.SelectMany(cell => cuts.ElementsIn(cell).All).ToArray() is [_, ..] near)
            {
                return near.MinBy(each => (
                    cuts.Ids[each].Material != material,
                    Distance(each),
                    !cuts.Holds(each, point),
                    !cuts.IsNearestPiece(each, point)));
            }
        }
    }

    private record struct Sums(
        double Value, double Slope, double ValueGap, double SlopeGap, double Energy, double EnergyScale);
}
