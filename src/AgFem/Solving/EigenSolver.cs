using AgFem.Interop;

namespace AgFem.Solving;

/// <summary>An eigenvalue of K x = value M x, its vector of unit length under M, and M times that.</summary>
internal sealed record EigenPair(double Value, double[] Vector, double[] Momentum);

/// <summary>
/// Finds the lowest eigenvalues by shift and invert, which never inverts the nearly singular M. One Lanczos run sees
/// one direction of a repeated eigenvalue, and others only by rounding. So what is found is projected out, and the
/// search starts afresh until it brings nothing lower. ARPACK runs on the first rank, and all apply the operators.
/// </summary>
/// <param name="pencil">The matrices.</param>
/// <param name="unit">A rough size of the lowest eigenvalues.</param>
internal sealed class EigenSolver(IPencil pencil, double unit)
{
    /// <summary>Relative residuals: of a mode, whose eigenvalue errs by the square, and of a look for more.</summary>
    private const double Tight = 1e-7, Loose = 1e-3;

    /// <summary>The Lanczos vectors beyond two for each mode. A zero eigenvalue stands out, and needs few.</summary>
    private const int Spare = 14, SpareIfZero = 4;

    /// <summary>A further search takes so many, since an eigenvalue that hid one copy may hide more.</summary>
    private const int Further = 3;

    /// <summary>Rounding parts an eigenvalue from its Rayleigh quotient by far less than this share.</summary>
    public const double LargestMismatch = 0.01;

    private readonly FreeVectors vectors = pencil.Vectors;
    private readonly Random random = new(1);
    private readonly List<EigenPair> found = [];

    private enum Request
    {
        Stop,
        Invert,
        Multiply,
    }

    /// <summary>Lanczos needs room beside all that has been found, which may be twice what is asked for.</summary>
    public static long VectorsFor(int count, int zeros) => BasisFor(count) + (2 * count) + zeros;

    /// <summary>So many eigenvalues that are expected to be zero, and then the lowest of the rest.</summary>
    public EigenPair[] Lowest(int count, int zeros)
    {
        while (found.Count < zeros)
            found.AddRange(Verified(Search(1, 2 + SpareIfZero, Tight)));
        found.AddRange(Verified(Search(count, BasisFor(count), Tight)));
        EigenPair[] Wanted() => [.. found.Skip(zeros).OrderBy(pair => pair.Value).Take(count)];
        bool IsBelowLast(EigenPair pair, double margin) =>
            pair.Value + pencil.Shift < (1 + margin) * (Wanted()[^1].Value + pencil.Shift);

        for (bool mayHide = true; mayHide && IsBelowLast(Search(1, 2 + Spare, Loose)[0], 2 * Loose);)
        {
            EigenPair[] more = Verified(Search(Further, BasisFor(Further), Tight));
            mayHide = IsBelowLast(more[0], -Tight);
            found.AddRange(more);
        }

        return [.. found.Take(zeros), .. Wanted()];
    }

    /// <summary>The Lanczos vectors of a search.</summary>
    private static int BasisFor(int count) => (2 * Math.Max(count, Further)) + Spare;

    private EigenPair[] Verified(EigenPair[] pairs) => Array.TrueForAll(
        pairs,
        pair => Math.Abs((vectors.Dot(pair.Vector, pencil.Shifted(pair.Vector)) / (pair.Value + pencil.Shift)) - 1)
            < LargestMismatch)
        ? pairs
        : throw new NumericalException($"Rounding has destroyed a mode. {pencil.Advice}");

    /// <summary>The lowest of the pairs that have not been found.</summary>
    private EigenPair[] Search(int count, int basis, double tolerance)
    {
        var pairs = new (double Value, double[] Vector)[count];
        if (vectors.Ranks.IsFirst)
        {
            double[] start = [.. Enumerable.Range(0, vectors.WholeCount).Select(_ => random.NextDouble() - 0.5)];
            pairs = Arpack.Lowest(
                count,
                basis,
                tolerance,
                start,
                whole => Apply(Announce(Request.Invert), whole),
                whole => Apply(Announce(Request.Multiply), whole));
        }

        for (Request request; (request = Announce(Request.Stop)) != Request.Stop;)
            Apply(request, []);
        double[] values = vectors.Ranks.Sum(Array.ConvertAll(pairs, pair => pair.Value));
        return
        [
            .. pairs.Select(pair => vectors.Spread(pair.Vector)).Select(
                (vector, i) => new EigenPair((unit * values[i]) - pencil.Shift, vector, pencil.Mass(vector))),
        ];
    }

    /// <summary>What the first rank asks for.</summary>
    private Request Announce(Request request) => vectors.Ranks.Gather([request])[0];

    private double[] Apply(Request request, double[] whole)
    {
        double[] vector = vectors.Spread(whole);
        if (request == Request.Multiply)
            return vectors.Collect(pencil.Mass(vector));
        double[] load = Projected(vectors.Times(unit, vector), pair => pair.Vector, pair => pair.Momentum);
        return vectors.Collect(Projected(pencil.Solve(load), pair => pair.Momentum, pair => pair.Vector));
    }

    private double[] Projected(double[] vector, Func<EigenPair, double[]> test, Func<EigenPair, double[]> along)
    {
        foreach ((EigenPair pair, double share) in found.Zip(vectors.Dots(found.Select(test), vector)))
            FreeVectors.Add(vector, -share, along(pair));
        return vector;
    }
}
