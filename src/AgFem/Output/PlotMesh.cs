using AgFem.Cutting;
using AgFem.Equations;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Output;

/// <summary>
/// A solution sampled on the physical domain: whole boxes as quadrilaterals or hexahedra, and the physical part of cut
/// ones as simplices. Cells share no points, so a jump in stress between them stays visible.
/// </summary>
internal sealed class PlotMesh
{
    /// <summary>The default subdivision is lowered until the mesh has at most about this many points.</summary>
    private const double PointBudget = 4e6;

    private const byte Triangle = 5, Quadrilateral = 9, Tetrahedron = 10, Hexahedron = 12;

    private readonly Solution solution;
    private readonly ElementMesh cuts;
    private readonly ICellField? frame;
    private readonly int dimension;

    /// <summary>A frame of a transient takes the place of the solution's field, and has no errors.</summary>
    public PlotMesh(Solution solution, int? subdivisions, CancellationToken cancellation, ICellField? frame = null)
    {
        this.frame = frame;
        (this.solution, cuts, dimension) = (solution, solution.Discretization.Mesh, solution.Dimension);
        Equation equation = solution.Equation;
        Fields = equation.IsElasticity
            ? [("displacement", 3), ("stress", 6), ("von_mises", 1)]
            : [("u", 1), ("gradient", 3)];
        if (HasFlux)
            Fields.Add(("flux", 3));
        if (equation.Exact is not null && frame is null)
            Fields.Add(("error", Fields[0].Components));
        if (frame is null)
            Fields.Add(("estimate", 1));
        Fields.AddRange(solution.Modes.Select((_, i) => ($"mode_{i + 1}", Fields[0].Components)));
        if (HasMaterials)
            Fields.Add(("region", 1));

        long cells = solution.InteriorCells + solution.CutCells;
        int n = subdivisions ?? Math.Clamp(
            (int)Math.Pow(PointBudget / cells, 1.0 / dimension) - 1, 1, solution.Problem.Space.Order);
        (Vec3[] lattice, int[] boxes) = Lattice(n);
        (int[] boxEnds, byte[] boxTypes) = Elements(boxes, []);

        int[] own = solution.Discretization.OwnCells;
        var pieces = new Piece[own.Length];
        new Workers(solution.Threads, cancellation).For(own.Length, i =>
        {
            int cell = own[i];
            if (!cuts[cell].IsCut)
            {
                pieces[i] = Sample(cell, lattice, boxes, boxEnds, boxTypes);
                return;
            }

            CellMesh part = cuts.Fill(cell, n);
            (int[] ends, byte[] types) = Elements(part.Boxes, part.Simplices);
            pieces[i] = Sample(cell, part.Points, [.. part.Boxes, .. part.Simplices], ends, types);
        });
        Pieces = pieces;
    }

    /// <summary>
    /// The point data. Vectors have three components, and stress is in VTK's order: xx, yy, zz, xy, yz, xz.
    /// </summary>
    public List<(string Name, int Components)> Fields { get; }

    public IReadOnlyList<Piece> Pieces { get; }

    private bool HasMaterials => solution.Materials.Length > 1;

    /// <summary>With a matrix of conductivities, the heat does not flow along the gradient.</summary>
    private bool HasFlux => Array.Exists(solution.Materials, material => material.Anisotropy is not null);

    /// <summary>For some boxes and then some simplices, given by their corners.</summary>
    private (int[] Ends, byte[] Types) Elements(int[] boxes, int[] simplices)
    {
        int boxCount = boxes.Length >> dimension, end = 0;
        int[] ends = new int[boxCount + (simplices.Length / (dimension + 1))];
        for (int i = 0; i < ends.Length; i++)
            ends[i] = end += i < boxCount ? 1 << dimension : dimension + 1;
        byte[] types = new byte[ends.Length];
        types.AsSpan(0, boxCount).Fill(dimension == 2 ? Quadrilateral : Hexahedron);
        types.AsSpan(boxCount).Fill(dimension == 2 ? Triangle : Tetrahedron);
        return (ends, types);
    }

    private (Vec3[] Points, int[] Corners) Lattice(int n)
    {
        var points = new CartesianGrid(dimension, Box3.Unit, new Index3(n + 1, n + 1, n + 1));
        var boxes = new CartesianGrid(dimension, Box3.Unit, new Index3(n, n, n));
        int row = n + 1, layer = row * row;
        int[] around = [0, 1, row + 1, row, layer, layer + 1, layer + row + 1, layer + row];
        static IEnumerable<Index3> All(CartesianGrid grid) => grid.AllCells.Cells().Select(cell => cell.Position);
        return (
            [.. All(points).Select(at => at.ToVec3() / n)],
            [.. All(boxes).SelectMany(_ => around.Take(1 << dimension), (at, step) => (int)points.IndexOf(at) + step)]);
    }

    private Piece Sample(int cell, Vec3[] unit, int[] corners, int[] ends, byte[] types)
    {
        Equation equation = solution.Discretization.EquationOf(cell);
        int count = unit.Length, components = equation.Components, slopes = components * dimension;
        double[] flat = new double[count * dimension], points = new double[3 * count];
        Vec3 origin = cuts.Grid.ToModel(cuts.CellOf(cell), default), size = cuts.Grid.SizeOf(cuts.CellOf(cell));
        for (int q = 0; q < count; q++)
        {
            for (int axis = 0; axis < dimension; axis++)
            {
                flat[(q * dimension) + axis] = unit[q][axis];
                points[(3 * q) + axis] = origin[axis] + (unit[q][axis] * size[axis]);
            }
        }

        double[] Evaluated(Field field)
        {
            double[] result = new double[count];
            field.Evaluate(points, 3, result);
            return result;
        }

        double[] values = new double[count * components], gradients = new double[count * slopes];
        (frame ?? solution.Values).Evaluate(cell, flat, values, gradients);
        List<float[]> data = [Padded(values, components, Fields[0].Components)];
        Field pressure = equation.Heating?.Pressure ?? 0;
        if (equation.PoissonRatio is { } ratio)
            data.AddRange(Stresses(Evaluated(equation.Modulus), Evaluated(ratio), Evaluated(pressure), gradients));
        else
            data.Add(Padded(gradients, dimension, 3));
        if (HasFlux)
        {
            data.Add([.. Enumerable.Range(0, 3 * count).Select(k => (float)-equation.Conduction(
                Vec3.From(points.AsSpan(k - (k % 3), 3)),
                Vec3.Unit(k % 3),
                Vec3.From(gradients.AsSpan(k / 3 * dimension, dimension))))]);
        }

        if (equation.Exact is { } exact && frame is null)
        {
            for (int c = 0; c < components; c++)
            {
                double[] known = Evaluated(exact[c]);
                for (int q = 0; q < count; q++)
                    values[(q * components) + c] -= known[q];
            }

            data.Add(Padded(values, components, Fields[0].Components));
        }

        if (frame is null)
            data.Add([.. Enumerable.Repeat(solution.FluxErrors[cell], count)]);
        foreach (Mode mode in solution.Modes)
        {
            mode.Values.Evaluate(cell, flat, values, gradients);
            data.Add(Padded(values, components, Fields[0].Components));
        }

        if (HasMaterials)
        {
            data.Add(
                [.. Enumerable.Repeat(solution.Discretization.Setup.Regions.RegionOf(cuts.Ids[cell].Material), count)]);
        }
        return new Piece(points, corners, ends, types, [.. data]);
    }

    private static float[] Padded(double[] values, int components, int padded)
    {
        float[] result = new float[values.Length / components * padded];
        for (int q = 0; q < values.Length / components; q++)
        {
            for (int c = 0; c < components; c++)
                result[(q * padded) + c] = (float)values[(q * components) + c];
        }

        return result;
    }

    private float[][] Stresses(double[] young, double[] ratio, double[] pressure, double[] gradients)
    {
        float[] tensors = new float[6 * young.Length], vonMises = new float[young.Length];
        for (int q = 0, size = dimension * dimension; q < young.Length; q++)
        {
            var s = Stress.From(solution.Equation, young[q], ratio[q], gradients.AsSpan(q * size, size))
                .Less(solution.Equation, pressure[q]);
            ReadOnlySpan<float> tensor = [(float)s.XX, (float)s.YY, (float)s.ZZ, (float)s.XY, (float)s.YZ, (float)s.XZ];
            tensor.CopyTo(tensors.AsSpan(6 * q));
            vonMises[q] = (float)s.VonMises;
        }

        return [tensors, vonMises];
    }

    /// <summary>What one cell of the grid adds to the mesh, with its own numbering.</summary>
    /// <param name="Points">Three coordinates each.</param>
    /// <param name="Corners">The points of all its elements.</param>
    /// <param name="Ends">Where each element ends in <paramref name="Corners"/>.</param>
    /// <param name="Types">Each element's VTK type.</param>
    /// <param name="Values">One array for each of <see cref="Fields"/>.</param>
    internal sealed record Piece(double[] Points, int[] Corners, int[] Ends, byte[] Types, float[][] Values);
}
