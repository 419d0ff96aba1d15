using AgFem.Numerics;

namespace AgFem.Equations;

/// <summary>A conductivity that depends on the direction.</summary>
/// <param name="Entries">The symmetric matrix, row after row.</param>
/// <param name="Dimension">2 or 3.</param>
internal sealed record Anisotropy(Field[] Entries, int Dimension)
{
    public Field this[int row, int column] => Entries[(row * Dimension) + column];

    /// <summary>The mean over all directions.</summary>
    public Field Mean =>
        Fields.Quotient(Enumerable.Range(0, Dimension).Select(a => this[a, a]).Aggregate(Fields.Sum), Dimension);

    /// <summary>The determinants of the leading blocks. The matrix is definite where all are positive.</summary>
    public Field[] Minors => [.. Enumerable.Range(1, Dimension).Select(n => Determinant([.. Enumerable.Range(0, n)]))];

    /// <summary>For each pair of mirrored entries that are not one formula, their difference over the mean.</summary>
    public Field[] Skews =>
    [
        .. from row in Enumerable.Range(0, Dimension)
           from column in Enumerable.Range(0, row)
           where !Fields.AreSame(this[row, column], this[column, row])
           select Fields.Quotient(Fields.Difference(this[row, column], this[column, row]), Mean),
    ];

    /// <summary>a . K b at a point.</summary>
    public double Product(Vec3 point, Vec3 a, Vec3 b)
    {
        double sum = 0;
        for (int k = 0; k < Entries.Length; k++)
            sum += a[k / Dimension] * Entries[k].Evaluate(point) * b[k % Dimension];
        return sum;
    }

    /// <summary>Of the first rows and these columns, expanded along the last of those rows.</summary>
    private Field Determinant(int[] columns)
    {
        int row = columns.Length - 1;
        Field Term(int column) => row == 0
            ? this[0, column]
            : Fields.Product(this[row, column], Determinant([.. columns.Where(other => other != column)]));
        return columns.Select(Term).Aggregate((sum, term) => Fields.Difference(term, sum));
    }
}
