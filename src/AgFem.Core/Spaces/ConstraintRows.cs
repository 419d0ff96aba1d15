using AgFem.Bases;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Spaces;

/// <summary>
/// Writes the plain coefficients of n-faces in terms of unknowns. Hanging, extension and stretching are one operation:
/// the polynomial of a source element is expanded on the n-face. Each weight of that is a product of one-dimensional
/// coefficients, so no matrix is inverted and zeros are exact. Where the source is constrained itself, its own
/// expansion is substituted, so that rows name unknowns alone.
/// </summary>
internal sealed class ConstraintRows(
    ElementMesh mesh, NFaces nFaces, Ownership ownership, Numbering numbering, SpaceOptions options)
{
    private static readonly double[] BeyondDimension = [1];

    private readonly CellBasis basis = nFaces.Basis;

    /// <param name="count">The number of rows.</param>
    /// <param name="rowsOf">The rows of an n-face and a component.</param>
    public SparseRows Build(int count, Func<int, int, Numbering.Run> rowsOf)
    {
        if (count == 0)
            return SparseRows.Empty;

        List<(int NFace, int Component, Numbering.Run Rows)> jobs = [];
        for (int nFace = 0; nFace < nFaces.Count; nFace++)
        {
            for (int component = 0; component < options.Components; component++)
            {
                if (rowsOf(nFace, component) is { Exists: true } run)
                    jobs.Add((nFace, component, run));
            }
        }

        // The first pass only counts, so that the weights are written once, into arrays of their final size.
        var cursors = new long[count + 1];
        void Pass(SparseRows? target) => options.Workers.For(jobs.Count, () => new Workspace(basis.Line), (job, work) =>
        {
            (int nFace, int component, Numbering.Run rows) = jobs[job];
            work.Start(nFaces.LocalOf(nFace).Functions.Length);
            Expand(nFace, component, Workspace.Identity, work);
            work.Write(rows, cursors, target);
        });
        Pass(null);

        long total = 0;
        for (int row = 0; row <= count; row++)
            (cursors[row], total) = (total, total + cursors[row]);
        if (total > Array.MaxLength)
            throw AggregatedSpace.TooLarge();

        var rows = new SparseRows([.. cursors], new int[total], new double[total]);
        Pass(rows);
        return rows;
    }

    /// <summary>Adds a block of weights times the n-face's coefficients to the rows in the workspace.</summary>
    private void Expand(int nFace, int component, int factor, Workspace work)
    {
        int element = nFaces.FirstElementOf(nFace);
        int source = nFaces.MasterOf(nFace)?.Element
            ?? (ownership.IsWellPosed(nFace) ? element : ownership.OwnerOf(nFace));
        (CellId cell, LocalNFace local) = (mesh.CellOf(element), nFaces.LocalOf(nFace));
        Vec3 offset = cell.InUnitsOf(mesh.CellOf(source), default(Vec3));
        double scale = Math.ScaleB(1, mesh.CellOf(source).Level - cell.Level);
        Index3 only = OnlyContributor(local, offset, scale);
        for (int k = 0; k < basis.NFaces.Length; k++)
        {
            LocalNFace from = basis.NFaces[k];
            if (!Contributes(from.Position, only))
                continue;

            // Fixed values are given in the plain basis.
            int sourceFace = nFaces.Of(source)[k];
            Box3 box = numbering.IsFixed(sourceFace, component) ? Box3.Unit : ownership.BoxOf(sourceFace);
            int block = work.Times(factor, Weights(local, from, offset, scale, box, work), local, from);
            if (numbering.Unknowns(sourceFace, component) is { Exists: true } unknowns)
                work.Add(unknowns, from.Functions.Length, block);
            else
                Expand(sourceFace, component, block, work);
        }
    }

    private int Weights(LocalNFace local, LocalNFace from, Vec3 offset, double scale, Box3 box, Workspace work)
    {
        double[] Table(int axis) =>
            axis < basis.Dimension ? work.Table(offset[axis], scale, box.Min[axis], box.Max[axis]) : BeyondDimension;
        (double[] x, double[] y, double[] z) = (Table(0), Table(1), Table(2));
        int n = basis.Line.Count, next = 0;
        Span<double> weights = work.Take(local.Functions.Length * from.Functions.Length, out int block);
        foreach (int function in local.Functions)
        {
            Index3 i = basis.Factors[function];
            foreach (int other in from.Functions)
            {
                Index3 j = basis.Factors[other];
                weights[next++] = x[(i.X * n) + j.X] * y[(i.Y * n) + j.Y] * z[(i.Z * n) + j.Z];
            }
        }

        return block;
    }

    /// <summary>
    /// For each axis, the one position of the source's n-faces that has weights other than zero, or -1 if all may. It
    /// saves most of the table look-ups, and keeps a hanging n-face to its master.
    /// </summary>
    private Index3 OnlyContributor(LocalNFace local, Vec3 offset, double scale)
    {
        int Along(int axis)
        {
            if (axis >= basis.Dimension)
                return 0;
            if (local.Spans(axis))
                return basis.IsHierarchical || (offset[axis] == 0 && scale == 1) ? 1 : -1;
            return (offset[axis] + (0.5 * scale * local.Position[axis])) switch { 0 => 0, 1 => 2, _ => -1 };
        }

        return new Index3(Along(0), Along(1), Along(2));
    }

    private static bool Contributes(Index3 position, Index3 only) =>
        (only.X < 0 || only.X == position.X) && (only.Y < 0 || only.Y == position.Y)
        && (only.Z < 0 || only.Z == position.Z);

    /// <summary>
    /// One thread's rows of one n-face, as dense blocks with a row for each mode. A block is named by where it starts.
    /// </summary>
    private sealed class Workspace(LineBasis line)
    {
        /// <summary>In place of a block: the rows are the n-face's own coefficients.</summary>
        public const int Identity = -1;

        /// <summary>Neighbouring n-faces need the same few tables, so no more than these are kept.</summary>
        private const int MostTables = 4096;

        private readonly Dictionary<TableKey, double[]> tables = [];
        private readonly List<(Numbering.Run Unknowns, int Width, int Block)> terms = [];
        private double[] numbers = [];
        private int used, rowCount;
        private bool isSubstituted;

        public void Start(int rows)
        {
            (used, rowCount, isSubstituted) = (0, rows, false);
            terms.Clear();
        }

        public double[] Table(double offset, double scale, double low, double high)
        {
            var key = new TableKey(offset, scale, low, high);
            if (tables.TryGetValue(key, out double[]? table))
                return table;
            if (tables.Count == MostTables)
                tables.Clear();
            return tables[key] = line.Expansion(offset, scale, low, high);
        }

        public Span<double> Take(int count, out int block)
        {
            if (used + count > numbers.Length)
                Array.Resize(ref numbers, 2 * (used + count));
            (block, used) = (used, used + count);
            return numbers.AsSpan(block, count);
        }

        /// <summary>The product of a block on the modes of one n-face, and their weights on those of another.</summary>
        public int Times(int left, int right, LocalNFace inner, LocalNFace outer)
        {
            if (left == Identity)
                return right;
            isSubstituted = true;
            (int depth, int width) = (inner.Functions.Length, outer.Functions.Length);
            Span<double> product = Take(rowCount * width, out int block);
            product.Clear();
            for (int i = 0; i < rowCount; i++)
            {
                for (int k = 0; k < depth; k++)
                {
                    double factor = numbers[left + (i * depth) + k];
                    for (int j = 0; factor != 0 && j < width; j++)
                        product[(i * width) + j] += factor * numbers[right + (k * width) + j];
                }
            }

            return block;
        }

        public void Add(Numbering.Run unknowns, int width, int block)
        {
            // Only a substitution can reach the same unknowns twice.
            for (int term = 0; isSubstituted && term < terms.Count; term++)
            {
                if (terms[term].Unknowns != unknowns)
                    continue;
                for (int k = 0; k < rowCount * width; k++)
                    numbers[terms[term].Block + k] += numbers[block + k];
                return;
            }

            terms.Add((unknowns, width, block));
        }

        public void Write(Numbering.Run rows, long[] cursors, SparseRows? target)
        {
            for (int row = 0; row < rowCount; row++)
            {
                long cursor = cursors[rows[row]];
                foreach ((Numbering.Run unknowns, int width, int block) in terms)
                {
                    for (int mode = 0; mode < width; mode++)
                    {
                        double weight = numbers[block + (row * width) + mode];
                        if (weight == 0)
                            continue;
                        if (target is not null)
                            (target.Unknowns[cursor], target.Weights[cursor]) = (unknowns[mode], weight);
                        cursor++;
                    }
                }

                cursors[rows[row]] = cursor;
            }
        }

        private readonly record struct TableKey(double Offset, double Scale, double Low, double High);
    }
}
