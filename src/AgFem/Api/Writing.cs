using System.Globalization;
using AgFem.Compare;
using AgFem.Distributed;
using AgFem.Output;
using AgFem.Reports;

namespace AgFem;

// The methods by which results write themselves to files.
public partial class Inspection
{
    /// <summary>Writes one self-contained HTML page, with a picture of the model and of any solution.</summary>
    public void WriteReport(string path, CancellationToken cancellation = default) =>
        Reports.Report.Write(path, this, null, null, cancellation);
}

public sealed partial class Solution
{
    /// <summary>Writes the solution on the physical domain as a VTU file, for ParaView, VTK or meshio.</summary>
    /// <param name="path">The file. It is replaced only once the new one is whole. On several ranks, NAME.vtu
    /// stands for NAME.pvtu and its pieces.</param>
    /// <param name="subdivisions">The pieces along a cell's side: by default the order, or fewer for a large
    /// model.</param>
    /// <param name="cancellation">Stops the writing.</param>
    public void WriteVtu(string path, int? subdivisions = null, CancellationToken cancellation = default)
    {
        Ensure.Between(subdivisions ?? 1, 1, Limits.Subdivisions, nameof(subdivisions));
        Ranks ranks = Discretization.Ranks;
        ranks.Together(() =>
        {
            var mesh = new PlotMesh(this, subdivisions, cancellation);
            if (ranks.AreSeveral)
                PvtuWriter.Write(path, mesh, ranks, cancellation);
            else
                VtuWriter.Write(path, mesh, cancellation);
        });
    }

    /// <summary>Writes the frames of a transient for ParaView: NAME.pvd, and NAME-0001.vtu and so on.</summary>
    /// <inheritdoc cref="WriteVtu"/>
    public void WriteSeries(string path, int? subdivisions = null, CancellationToken cancellation = default)
    {
        Ensure.Between(subdivisions ?? 1, 1, Limits.Subdivisions, nameof(subdivisions));
        RequireTransient();
        Discretization.Ranks.Together(() => SeriesWriter.WriteFrames(path, this, subdivisions, cancellation));
    }

    /// <summary>Writes <see cref="History"/> as CSV, with a column for the time and one for each probe.</summary>
    public void WriteHistory(string path) => Discretization.Ranks.Together(() =>
    {
        RequireTransient();
        if (Rank == 0)
            SeriesWriter.WriteHistory(path, History);
    });

    private void RequireTransient() =>
        _ = Stepping ?? throw new InputException("Only a transient analysis has a series and a history.", "analysis");
}

public sealed partial class Comparison
{
    /// <summary>Writes both solutions, and unfitted minus fitted, on the fitted mesh as a VTU file.</summary>
    public void WriteVtu(string path, CancellationToken cancellation = default) =>
        DifferenceVtu.Write(path, this, cancellation);

    /// <summary>Writes one self-contained HTML page, with both fields and their difference.</summary>
    public void WriteReport(string path, CancellationToken cancellation = default) =>
        Report.Write(path, Unfitted, this, null, cancellation);
}

public sealed partial class SparseMatrix
{
    /// <summary>Writes the matrix in Matrix Market coordinate form.</summary>
    public void WriteMatrixMarket(string path) => AtomicFile.Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, leaveOpen: true);
        writer.Write($"%%MatrixMarket matrix coordinate real general\n{RowCount} {ColumnCount} {Values.Length}\n");
        for (int row = 0; row < RowCount; row++)
        {
            for (int k = (int)RowStarts.Span[row]; k < RowStarts.Span[row + 1]; k++)
                writer.Write(string.Create(
                    CultureInfo.InvariantCulture, $"{row + 1} {Columns.Span[k] + 1} {Values.Span[k]:R}\n"));
        }
    });
}
