using System.Numerics;
using AgFem.Discretization;

namespace AgFem.Solving;

/// <summary>Arithmetic on vectors of free unknowns, of which each rank owns a part.</summary>
internal sealed class FreeVectors
{
    private readonly DiscreteProblem model;
    private readonly int[] owned, counts;

    public FreeVectors(DiscreteProblem model)
    {
        this.model = model;
        owned = [.. Enumerable.Range(0, model.Space.FreeCount).Where(i => model.Distribution?.Owns(i) != false)];
        counts = model.Ranks.Gather([owned.Length]);
    }

    /// <summary>Adds a multiple of one vector to another, and returns that.</summary>
    public static double[] Add(double[] sum, double factor, double[] vector)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= sum.Length; i += Vector<double>.Count)
            (new Vector<double>(sum, i) + (factor * new Vector<double>(vector, i))).CopyTo(sum, i);
        for (; i < sum.Length; i++)
            sum[i] += factor * vector[i];
        return sum;
    }

    public double[] Zeros() => new double[model.Space.FreeCount];

    public double[] Times(double factor, double[] vector) => Add(Zeros(), factor, vector);

    public double Dot(double[] a, double[] b) => Dots([a], b)[0];

    public double[] Dots(IEnumerable<double[]> several, double[] b) => model.Ranks.Sum([.. several.Select(a =>
    {
        double sum = 0;
        foreach (int i in owned)
            sum += a[i] * b[i];
        return sum;
    })]);

    /// <summary>The owned entries of all ranks, on the first rank.</summary>
    public double[] Collect(double[] vector)
    {
        if (!model.Ranks.AreSeveral)
            return vector;
        double[][] parts = [.. counts.Select((_, rank) => rank == 0 ? Array.ConvertAll(owned, i => vector[i]) : [])];
        return [.. model.Ranks.Exchange(parts).SelectMany(part => part)];
    }

    /// <summary>The inverse of <see cref="Collect"/>. Ghosts are left at zero.</summary>
    public double[] Spread(double[] whole)
    {
        if (!model.Ranks.AreSeveral)
            return whole;
        double[] Part(int count, int rank) =>
            model.Ranks.IsFirst ? whole.AsSpan(counts.Take(rank).Sum(), count).ToArray() : [];
        double[] vector = Zeros();
        foreach ((int i, double entry) in model.Ranks.Exchange([.. counts.Select(Part)])[0].Index())
            vector[owned[i]] = entry;
        return vector;
    }
}
