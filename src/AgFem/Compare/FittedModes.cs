using System.Diagnostics;
using AgFem.Numerics;
using AgFem.Solving;

namespace AgFem.Compare;

/// <summary>The modes on a fitted mesh, to set beside those of an unfitted solution.</summary>
internal sealed class FittedModes
{
    /// <summary>Eigenvalues this close to the first count as repeats of it, whose shapes either mesh may mix.</summary>
    private const double Repeat = 0.03;

    private readonly EigenPair[] flexible;

    public FittedModes(FittedSolver solver, Solution unfitted)
    {
        var clock = Stopwatch.StartNew();
        int wanted = unfitted.Modes.Count, expected = unfitted.RigidModes;
        double zero = EigenSolver.LargestMismatch * unfitted.Modes[0].Eigenvalue;
        using FittedPencil pencil = solver.Pencil(unfitted.Spectral.Shift);

        // The search goes on past the repeats of the first mode, and past any rigid ones that were not expected.
        int count = wanted + 1;
        do
        {
            if (solver.Dofs < EigenSolver.VectorsFor(count, expected))
            {
                throw new InputException(
                    $"The fitted mesh has {solver.Dofs} unknowns, too few for {wanted} modes. Use a finer mesh.",
                    "analysis.count");
            }

            EigenPair[] all = new EigenSolver(pencil, unfitted.Spectral.Unit).Lowest(count, expected);
            flexible = [.. all.Where(pair => pair.Value >= zero).OrderBy(pair => pair.Value)];
            (Rigid, count) = (all.Length - flexible.Length, 2 * count);
        }
        while (flexible.Length < wanted || IsRepeat(flexible[^1]));

        Eigenvalues = [.. flexible.Take(wanted).Select(pair => pair.Value)];
        Seconds = clock.Elapsed.TotalSeconds - solver.AssemblySeconds;
    }

    public double[] Eigenvalues { get; }

    public int Rigid { get; }

    /// <summary>The time of all but the assembly.</summary>
    public double Seconds { get; }

    /// <summary>The shape of the first eigenvalue, of unit modal mass, that is nearest to another.</summary>
    public double[] NearestFirst(IEnumerable<Vec3> atNodes, int components)
    {
        double[] other = [.. atNodes.SelectMany(value => value.ToArray(components))], shape = new double[other.Length];
        EigenPair[] repeats = Array.FindAll(flexible, IsRepeat);
        double[] shares = Array.ConvertAll(repeats, pair => pair.Momentum.Zip(other, (a, b) => a * b).Sum());
        double length = Math.Sqrt(shares.Sum(share => share * share));
        foreach ((EigenPair pair, double share) in repeats.Zip(shares))
            FreeVectors.Add(shape, share / length, pair.Vector);
        return length > 0 ? shape : repeats[0].Vector;
    }

    private bool IsRepeat(EigenPair pair) => pair.Value <= (1 + Repeat) * flexible[0].Value;
}
