using System.Runtime.InteropServices;
using AgFem.Interop;

namespace AgFem.Solving;

/// <summary>A solution that native code holds, as a polynomial on each cell.</summary>
internal sealed unsafe class NativeField : SafeHandle, ICellField
{
    private readonly int dimension, components;

    public NativeField(agfem_field* field, int dimension, int components)
        : base(0, ownsHandle: true)
    {
        (this.dimension, this.components) = (dimension, components);
        SetHandle((nint)field);
    }

    public override bool IsInvalid => handle == 0;

    public void Evaluate(int active, ReadOnlySpan<double> points, Span<double> values, Span<double> gradients)
    {
        int count = points.Length / dimension;
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, count * components);
        ArgumentOutOfRangeException.ThrowIfLessThan(gradients.Length, count * components * dimension);
        using var lease = new Lease(this);
        fixed (double* at = points, value = values, gradient = gradients)
            NativeStatus.Check(
                SolverApi.agfem_field_evaluate((agfem_field*)handle, active, count, at, value, gradient));
    }

    protected override bool ReleaseHandle() =>
        SolverApi.agfem_field_destroy((agfem_field*)handle) == agfem_solver_status.AGFEM_SOLVER_OK;
}
