namespace AgFem;

/// <summary>A matrix in compressed rows.</summary>
public sealed partial class SparseMatrix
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
}
