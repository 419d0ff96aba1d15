using System.Globalization;
using AgFem.Output;

namespace AgFem;

/// <summary>A matrix in compressed rows.</summary>
public sealed class SparseMatrix
{
    internal SparseMatrix(long[] rowStarts, int[] columns, double[] values) =>
        (RowStarts, Columns, Values, ColumnCount) = (rowStarts, columns, values, rowStarts.Length - 1);

    /// <summary>The count of rows.</summary>
    public int RowCount => RowStarts.Length - 1;

    /// <summary>The count of columns.</summary>
    public int ColumnCount { get; internal init; }

    /// <summary>
    /// Where each row starts in <see cref="Columns"/> and <see cref="Values"/>, and then their length.
    /// </summary>
    public ReadOnlyMemory<long> RowStarts { get; }

    /// <summary>The column of each entry, counted from zero.</summary>
    public ReadOnlyMemory<int> Columns { get; }

    /// <summary>The value of each entry.</summary>
    public ReadOnlyMemory<double> Values { get; }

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
