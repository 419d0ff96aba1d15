using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using AgFem.Interop;

namespace AgFem.Exports;

/// <summary>What every exported function does: check its arguments, and turn exceptions into statuses.</summary>
internal static unsafe class Calls
{
    private const int ApiVersion = 1;

    [ThreadStatic]
    private static byte[]? lastError;

    [UnmanagedCallersOnly(EntryPoint = "agfem_api_version")]
    public static int Version() => ApiVersion;

    [UnmanagedCallersOnly(EntryPoint = "agfem_last_error")]
    public static byte* LastError() => (byte*)Unsafe.AsPointer(ref (lastError ??= Pinned(""))[0]);

    public static agfem_status Guard(Action body)
    {
        try
        {
            body();
            return agfem_status.AGFEM_OK;
        }
        catch (Exception error)
        {
            lastError = Pinned(error.Message);
            return StatusOf(error);
        }
    }

    public static agfem_status StatusOf(Exception error) => error switch
    {
        InputException => agfem_status.AGFEM_BAD_INPUT,
        NumericalException => agfem_status.AGFEM_NUMERICAL_FAILURE,
        CallbackException or { InnerException: CallbackException } => agfem_status.AGFEM_CALLBACK_FAILED,
        OutOfMemoryException => agfem_status.AGFEM_OUT_OF_MEMORY,
        RankException remote => remote.Status,
        _ => agfem_status.AGFEM_INTERNAL_ERROR,
    };

    /// <summary>Makes an object and hands it out. The handle is null after a failure.</summary>
    public static agfem_status Create(nint* handle, Func<object> make) => Guard(() =>
    {
        *Given(handle, "the handle to fill") = 0;
        *handle = Handles.Add(make());
    });

    public static T* Given<T>(T* pointer, [CallerArgumentExpression(nameof(pointer))] string name = "")
        where T : unmanaged =>
            pointer is not null ? pointer : throw new InputException($"The pointer to {name} is null.");

    public static int Between(
        int value, int least, int most, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value >= least && value <= most
            ? value
            : throw new InputException($"{name} must be {least} to {most}, but it is {value}.");

    public static string Utf8(byte* text, [CallerArgumentExpression(nameof(text))] string name = "") =>
        Marshal.PtrToStringUTF8((nint)Given(text, name))!;

    public static double[] Point(
        double* point, int dimension, [CallerArgumentExpression(nameof(point))] string name = "") =>
        new ReadOnlySpan<double>(Given(point, name), Between(dimension, 2, 3)).ToArray();

    private static byte[] Pinned(string text)
    {
        byte[] bytes = GC.AllocateArray<byte>(Encoding.UTF8.GetByteCount(text) + 1, pinned: true);
        Encoding.UTF8.GetBytes(text, bytes);
        return bytes;
    }
}
