using System.Numerics;
using AgFem.Discretization;
using AgFem.Distributed;

namespace AgFem.Solving;

/// <summary>Arithmetic on vectors of free unknowns, of which each rank owns a part.</summary>
internal sealed class FreeVectors
{
    private readonly int size;
    private readonly int[] owned, counts;

    public FreeVectors(DiscreteProblem model)
        : this(model.Ranks, model.Space.FreeCount, i => model.Distribution?.Owns(i) != false)
    {
    }

    public FreeVectors(Ranks ranks, int size, Func<int, bool> isOwned)
    {
        (Ranks, this.size) = (ranks, size);
        owned = [.. Enumerable.Range(0, size).Where(isOwned)];
        counts = ranks.Gather([owned.Length]);
    }

    public Ranks Ranks { get; }

    /// <summary>The entries on all ranks.</summary>
    public int WholeCount => counts.Sum();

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

    public double[] Zeros() => new double[size];

    public double[] Times(double factor, double[] vector) => Add(Zeros(), factor, vector);

    public double Dot(double[] a, double[] b) => Dots([a], b)[0];

    public double[] Dots(IEnumerable<double[]> several, double[] b) => Ranks.Sum([.. several.Select(a =>
    {
        double sum = 0;
        foreach (int i in owned)
            sum += a[i] * b[i];
        return sum;
    })]);

    /// <summary>The owned entries of all ranks, on the first rank.</summary>
    public double[] Collect(double[] vector)
    {
        if (!Ranks.AreSeveral)
            return vector;
        double[][] parts = [.. counts.Select((_, rank) => rank == 0 ? Array.ConvertAll(owned, i => vector[i]) : [])];
        return [.. Ranks.Exchange(parts).SelectMany(part => part)];
    }

    /// <summary>The inverse of <see cref="Collect"/>. Ghosts are left at zero.</summary>
    public double[] Spread(double[] whole)
    {
        if (!Ranks.AreSeveral)
            return whole;
        double[] Part(int count, int rank) =>
            Ranks.IsFirst ? whole.AsSpan(counts.Take(rank).Sum(), count).ToArray() : [];
        double[] vector = Zeros();
        foreach ((int i, double entry) in Ranks.Exchange([.. counts.Select(Part)])[0].Index())
            vector[owned[i]] = entry;
        return vector;
    }
}
