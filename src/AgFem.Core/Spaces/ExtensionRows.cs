using AgFem.Aggregation;
using AgFem.Bases;
using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Spaces;

/// <summary>
/// Writes the plain coefficients of n-faces in terms of the unknowns of their owners. Each weight is a product of
/// one-dimensional expansion coefficients, so no matrix is inverted and zeros are exact.
/// </summary>
internal sealed class ExtensionRows(
    CellGraph graph, NFaces nFaces, Ownership ownership, Numbering numbering, SpaceOptions options)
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
        void Pass(SparseRows? target) => options.Workers.For(
            jobs.Count,
            () => new Expansions(basis.Line),
            (job, tables) => Write(jobs[job].NFace, jobs[job].Component, jobs[job].Rows, tables, cursors, target));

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

    private void Write(
        int nFace, int component, Numbering.Run rows, Expansions tables, long[] cursors, SparseRows? target)
    {
        int root = ownership.OwnerOf(nFace);
        LocalNFace local = nFaces.LocalOf(nFace);
        Index3 shift = graph.PositionOf(nFaces.FirstCellOf(nFace)) - graph.PositionOf(root);
        int n = basis.Line.Count;
        for (int k = 0; k < basis.NFaces.Length; k++)
        {
            LocalNFace source = basis.NFaces[k];
            if (!Contributes(source, local, shift))
                continue;

            // Fixed values are given in the plain basis.
            int sourceFace = nFaces.Of(root)[k];
            Box3 box = numbering.IsFixed(sourceFace, component) ? Box3.Unit : ownership.BoxOf(sourceFace);
            Numbering.Run unknowns = numbering.Unknowns(sourceFace, component);
            double[] Table(int axis) =>
                axis < basis.Dimension ? tables.Get(shift[axis], box.Min[axis], box.Max[axis]) : BeyondDimension;
            (double[] x, double[] y, double[] z) = (Table(0), Table(1), Table(2));

            for (int mode = 0; mode < local.Functions.Length; mode++)
            {
                Index3 i = basis.Factors[local.Functions[mode]];
                long cursor = cursors[rows[mode]];
                for (int from = 0; from < source.Functions.Length; from++)
                {
                    Index3 j = basis.Factors[source.Functions[from]];
                    double weight = x[(i.X * n) + j.X] * y[(i.Y * n) + j.Y] * z[(i.Z * n) + j.Z];
                    if (weight == 0)
                        continue;
                    if (target is not null)
                        (target.Unknowns[cursor], target.Weights[cursor]) = (unknowns[from], weight);
                    cursor++;
                }

                cursors[rows[mode]] = cursor;
            }
        }
    }

    // False where all the weights are zero: it saves most of the table look-ups.
    private bool Contributes(LocalNFace source, LocalNFace local, Index3 shift)
    {
        for (int axis = 0; axis < basis.Dimension; axis++)
        {
            int place = (2 * shift[axis]) + local.Position[axis];
            bool linearHoldsNoBubble = basis.IsHierarchical && local.Spans(axis) && !source.Spans(axis);
            if (place is >= 0 and <= 2 ? source.Position[axis] != place : linearHoldsNoBubble)
                return false;
        }

        return true;
    }

    /// <summary>The tables that one thread has used lately. Neighbouring n-faces need the same few.</summary>
    private sealed class Expansions(LineBasis line)
    {
        private const int Capacity = 4096;

        private readonly Dictionary<Key, double[]> known = [];

        public double[] Get(int shift, double low, double high)
        {
            var key = new Key(shift, low, high);
            if (known.TryGetValue(key, out double[]? table))
                return table;
            if (known.Count == Capacity)
                known.Clear();
            return known[key] = line.Expansion(shift, low, high);
        }

        private readonly record struct Key(int Shift, double Low, double High);
    }
}
