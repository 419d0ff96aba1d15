using System.Runtime.InteropServices;
using static AgFem.Interop.agfem_solver_status;

namespace AgFem.Interop;

/// <summary>Turns the status of a native call back into an exception.</summary>
internal static unsafe class NativeStatus
{
    /// <summary>Loads deal.II and starts MPI, the first time.</summary>
    public static void Start()
    {
        NativeLibraries.Load("agfem_solver");
        Check(SolverApi.agfem_solver_start());
    }

    /// <summary>Call it on the thread that made the call: the message is kept by thread.</summary>
    /// <param name="status">What the call returned.</param>
    /// <param name="advice">What to try after a numerical failure.</param>
    public static void Check(agfem_solver_status status, string advice = "")
    {
        if (status == AGFEM_SOLVER_OK)
            return;
        byte* text = null;
        _ = SolverApi.agfem_solver_last_error(&text);
        string message = Marshal.PtrToStringUTF8((nint)text) ?? "";
        throw status switch
        {
            AGFEM_SOLVER_BAD_ARGUMENT => new ArgumentException(message),
            AGFEM_SOLVER_TOO_LARGE => new InputException(
                $"{message} Lower grid.cells or space.order. Of the solvers, \"iterative\" needs least.", "grid.cells"),
            AGFEM_SOLVER_INTERRUPTED => new OperationCanceledException(message),
            _ => new NumericalException($"{message} {advice}".Trim()),
        };
    }
}
