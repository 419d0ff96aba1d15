using AgFem.Discretization;
using AgFem.Interop;

namespace AgFem.Solving;

/// <summary>An eigenvalue of K x = value M x, its vector of unit length under M, and M times that.</summary>
internal sealed record EigenPair(double Value, double[] Vector, double[] Momentum);

/// <summary>
/// Finds the lowest eigenvalues by shift and invert, which never inverts the nearly singular M. One Lanczos run sees
/// one direction of a repeated eigenvalue, and others only by rounding. So what is found is projected out, and the
/// search starts afresh until it brings nothing lower. ARPACK runs on the first rank, and all apply the operators.
/// </summary>
/// <param name="model">The problem.</param>
/// <param name="inverse">Solves with K plus a multiple of M.</param>
/// <param name="mass">M.</param>
/// <param name="unit">A rough size of the lowest eigenvalues.</param>
internal sealed class EigenSolver(DiscreteProblem model, InverseOperator inverse, NativeSystem mass, double unit)
{
    /// <summary>Relative residuals: of a mode, whose eigenvalue errs by the square, and of a look for more.</summary>
    private const double Tight = 1e-7, Loose = 1e-3;

    /// <summary>The Lanczos vectors beyond two for each mode. A zero eigenvalue stands out, and needs few.</summary>
    private const int Spare = 14, SpareIfZero = 4;

    /// <summary>A further search takes so many, since an eigenvalue that hid one copy may hide more.</summary>
    private const int Further = 3;

    /// <summary>Rounding parts an eigenvalue from its Rayleigh quotient by far less than this share.</summary>
    private const double LargestMismatch = 0.01;

    private readonly FreeVectors vectors = new(model);
    private readonly Random random = new(1);
    private readonly List<EigenPair> found = [];

    private enum Request
    {
        Stop,
        Invert,
        Multiply,
    }

    /// <summary>The Lanczos vectors of a search.</summary>
    public static int BasisFor(int count) => (2 * Math.Max(count, Further)) + Spare;

    /// <summary>The lowest eigenvalues after so many that are zero.</summary>
    public EigenPair[] Lowest(int count, int zeros)
    {
        while (found.Count < zeros)
            found.AddRange(Verified(Search(1, 2 + SpareIfZero, Tight)));
        found.AddRange(Verified(Search(count, BasisFor(count), Tight)));
        EigenPair[] Wanted() => [.. found.Skip(zeros).OrderBy(pair => pair.Value).Take(count)];
        bool IsBelowLast(EigenPair pair, double margin) =>
            pair.Value + inverse.Mass < (1 + margin) * (Wanted()[^1].Value + inverse.Mass);

        for (bool mayHide = true; mayHide && IsBelowLast(Search(1, 2 + Spare, Loose)[0], 2 * Loose);)
        {
            EigenPair[] more = Verified(Search(Further, BasisFor(Further), Tight));
            mayHide = IsBelowLast(more[0], -Tight);
            found.AddRange(more);
        }

        EigenPair[] wanted = Wanted();
        return found.Take(zeros).Select(pair => Math.Abs(pair.Value)).DefaultIfEmpty().Max()
            < LargestMismatch * wanted[0].Value
            ? wanted
            : throw new NumericalException(
                $"Rounding blurs the lowest mode with a rigid motion. {Trust.Advice(model.Problem)}");
    }

    private EigenPair[] Verified(EigenPair[] pairs) => Array.TrueForAll(
        pairs,
        pair => Math.Abs((vectors.Dot(pair.Vector, inverse.System.Multiply(pair.Vector)) / (pair.Value + inverse.Mass))
            - 1) < LargestMismatch)
        ? pairs
        : throw new NumericalException($"Rounding has destroyed a mode. {Trust.Advice(model.Problem)}");

    /// <summary>The lowest of the pairs that have not been found.</summary>
    private EigenPair[] Search(int count, int basis, double tolerance)
    {
        var pairs = new (double Value, double[] Vector)[count];
        if (model.Ranks.IsFirst)
        {
            double[] start = [.. Enumerable.Range(0, (int)model.FreeDofs).Select(_ => random.NextDouble() - 0.5)];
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
        double[] values = model.Ranks.Sum(Array.ConvertAll(pairs, pair => pair.Value));
        return
        [
            .. pairs.Select(pair => vectors.Spread(pair.Vector)).Select(
                (vector, i) => new EigenPair((unit * values[i]) - inverse.Mass, vector, mass.Multiply(vector))),
        ];
    }

    /// <summary>What the first rank asks for.</summary>
    private Request Announce(Request request) => model.Ranks.Gather([request])[0];

    private double[] Apply(Request request, double[] whole)
    {
        double[] vector = vectors.Spread(whole);
        if (request == Request.Multiply)
            return vectors.Collect(mass.Multiply(vector));
        double[] load = Projected(vectors.Times(unit, vector), pair => pair.Vector, pair => pair.Momentum);
        return vectors.Collect(Projected(inverse.Solve(load), pair => pair.Momentum, pair => pair.Vector));
    }

    private double[] Projected(double[] vector, Func<EigenPair, double[]> test, Func<EigenPair, double[]> along)
    {
        foreach ((EigenPair pair, double share) in found.Zip(vectors.Dots(found.Select(test), vector)))
            FreeVectors.Add(vector, -share, along(pair));
        return vector;
    }
}
