using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AgFem.Solving;

/// <summary>One thread's memory for the work on a cell. It never moves, so native code may read it.</summary>
internal sealed unsafe class Scratch
{
    private readonly List<double[]> outgrown = [];
    private double[] numbers = [];
    private int used;

    public static double* AddressOf(Span<double> taken) =>
        (double*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(taken));

    /// <summary>Gives up all that has been taken.</summary>
    public void Reset()
    {
        outgrown.Clear();
        used = 0;
    }

    /// <summary>Room for so many numbers, not cleared.</summary>
    public Span<double> Take(int count)
    {
        if (used + count > numbers.Length)
        {
            outgrown.Add(numbers);
            (numbers, used) = (GC.AllocateUninitializedArray<double>(2 * (used + count), pinned: true), 0);
        }

        used += count;
        return numbers.AsSpan(used - count, count);
    }

    public double* Copy(ReadOnlySpan<double> values)
    {
        Span<double> copy = Take(values.Length);
        values.CopyTo(copy);
        return AddressOf(copy);
    }
}
