using System.Runtime.InteropServices;
using AgFem.Distributed;
using AgFem.Interop;
using AgFem.Solving;

namespace AgFem.Compare;

/// <summary>The eigenproblem on all unknowns of a fitted mesh, in native memory. Fixed ones stay zero.</summary>
internal sealed unsafe class FittedPencil(agfem_fitted_pencil* native, int size, double shift, Workers workers)
    : IPencil, IDisposable
{
    public FreeVectors Vectors { get; } = new(Ranks.World.Apart(), size, _ => true);

    public double Shift => shift;

    public string Advice => "That is on the fitted mesh: check its cells' quality.";

    public double[] Mass(double[] vector) => Apply(agfem_fitted_action.AGFEM_FITTED_MASS, vector);

    public double[] Shifted(double[] vector) => Apply(agfem_fitted_action.AGFEM_FITTED_SHIFTED, vector);

    public double[] Solve(double[] vector) => Apply(agfem_fitted_action.AGFEM_FITTED_INVERSE, vector);

    public void Dispose() => _ = FittedApi.agfem_fitted_pencil_destroy(native);

    private double[] Apply(agfem_fitted_action action, double[] vector)
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        ArgumentOutOfRangeException.ThrowIfNotEqual(vector.Length, size);
        double[] result = [.. vector];
        agfem_fitted_report report = default;
        fixed (double* entries = result)
        {
            if (FittedApi.agfem_fitted_pencil_apply(native, action, entries, &report) == default)
                return result;
        }

        throw new NumericalException(
            $"The modes on the fitted mesh failed: {Marshal.PtrToStringUTF8((nint)report.message)}.");
    }
}
