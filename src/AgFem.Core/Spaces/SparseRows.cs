namespace AgFem.Spaces;

/// <summary>Linear combinations of unknowns, in compressed rows.</summary>
internal sealed record SparseRows(long[] Starts, int[] Unknowns, double[] Weights)
{
    public static SparseRows Empty { get; } = new([0], [], []);

    public int Count => Starts.Length - 1;

    public double Apply(int row, ReadOnlySpan<double> values)
    {
        double sum = 0;
        for (long k = Starts[row]; k < Starts[row + 1]; k++)
            sum += Weights[k] * values[Unknowns[k]];
        return sum;
    }
}
