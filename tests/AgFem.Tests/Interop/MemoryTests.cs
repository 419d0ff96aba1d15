using System.Runtime.InteropServices;

namespace AgFem.Tests.Interop;

[NonParallelizable]
public class MemoryTests
{
    [Test]
    public void ThousandSolves_LeaveMemoryFlat()
    {
        var problem = new Problem(Shape.Ball([0, 0], 1))
        {
            Grid = new(5),
            Physics = new Poisson { Source = Field.From((x, y) => 1 + (x * y)) },
            Boundaries = [Boundary.All.Value(0)],
        };

        (long Native, long Managed) After(int cycles)
        {
            for (int cycle = 0; cycle < cycles; cycle++)
            {
                using Solution solution = problem.Solve();
                Assert.That(solution.At(0, 0).Value[0], Is.EqualTo(0.25).Within(0.01));
            }

            GC.Collect();
            GC.WaitForPendingFinalizers();
            HeapUse heap = MallocInfo();
            return (heap.InArenas + heap.Mapped, GC.GetTotalMemory(forceFullCollection: true));
        }

        // The compiler and the libraries' caches are still growing during the first cycles.
        (long native, long managed) = After(200);
        (long nativeLater, long managedLater) = After(1000);
        TestContext.Out.WriteLine($"growth: {nativeLater - native} native bytes, {managedLater - managed} managed");

        Assert.That(nativeLater - native, Is.LessThan(2_000_000));
        Assert.That(managedLater - managed, Is.LessThan(500_000));
    }

    [DllImport("libc", EntryPoint = "mallinfo2")]
    private static extern HeapUse MallocInfo();

    /// <summary>The bytes in use, from glibc's struct mallinfo2: its fields hblkhd and uordblks.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 80)]
    private struct HeapUse
    {
        [FieldOffset(32)]
        public long Mapped;

        [FieldOffset(56)]
        public long InArenas;
    }
}
