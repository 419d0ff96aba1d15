namespace AgFem.Checks;

/// <summary>How a nearly incompressible material stiffens a space of low order.</summary>
internal static class Locking
{
    /// <summary>The Poisson ratios from which orders 1, 2 and 3 lock.</summary>
    private static readonly double[] Onsets = [0.45, 0.49, 0.499];

    /// <summary>The lowest order that does not lock, in 3D or plane strain.</summary>
    public static int LeastOrder(double poissonRatio) => 1 + Onsets.Count(onset => poissonRatio >= onset);
}
