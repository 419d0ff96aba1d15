using AgFem.Interop;

namespace AgFem.Solving;

/// <summary>The relative errors that rounding and the linear solver's residual leave.</summary>
/// <param name="Value">That of the field as a whole.</param>
/// <param name="Flux">
/// That of the flux or stress. It is larger where most of the field is an offset, a rigid motion or thermal expansion.
/// </param>
internal readonly record struct AlgebraicError(double Value, double Flux)
{
    public static AlgebraicError Of(agfem_totals totals)
    {
        double share = totals.lost_energy > 0 ? totals.lost_energy / Math.Max(totals.energy, totals.lost_energy) : 0;
        return new AlgebraicError(totals.uncertainty, Math.Max(totals.uncertainty, Math.Sqrt(share)));
    }
}
