using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AgFem.Discretization;
using AgFem.Interop;
using AgFem.Solving;
using AgFem.Tests.Solving;

namespace AgFem.Tests.Interop;

public unsafe class BoundaryCrossingTests
{
    [Test]
    public void Structs_HaveTheSameLayoutInCAndCSharp()
    {
        Type[] types = [.. typeof(agfem_grid).Assembly.GetTypes(), .. typeof(agfem_model).Assembly.GetTypes()];
        Dictionary<string, string> native =
            NativeProgram.Run("agfem_layout").ToDictionary(words => words[0], words => words[1]);
        Dictionary<string, string> managed = [];
        foreach (Type type in types.Where(type => type is { IsValueType: true, IsEnum: false, IsNested: false }))
        {
            if (!type.Name.StartsWith("agfem_", StringComparison.Ordinal) || type.GetFields().Length == 0)
                continue;
            managed[type.Name] = $"{RuntimeHelpers.SizeOf(type.TypeHandle)}";
            foreach (string field in type.GetFields().Select(field => field.Name))
                managed[$"{type.Name}.{field}"] = $"{Marshal.OffsetOf(type, field)}";
        }

        Assert.That(managed, Does.ContainKey("agfem_space.constraints").And.ContainKey("agfem_data.sample_load"));
        Assert.That(managed, Is.SubsetOf(native));
    }

    [Test]
    public void NativeException_ArrivesWithItsMessage()
    {
        using Solution solution = Models.Round(2, 6, 1).Solve();
        Assert.That(
            () => solution.Values.Evaluate(1000, [0, 0], new double[1], new double[2]),
            Throws.ArgumentException.With.Message.EqualTo("The cell is out of range."));
    }

    [Test]
    public void ExceptionOfADelegate_CrossesTheNativeAssemblyUnchanged([Values(1, 2)] int threads)
    {
        var thrown = new FormatException("from the user's own code");
        bool isAssembling = false;
        Problem problem = Disk(20, 2, Field.From((x, _) => isAssembling && x > 0.5 ? throw thrown : 1));
        problem = problem with { Threads = threads };
        Assert.That(() => problem.Solve(new OnStage(stage => isAssembling = stage == Stage.Assembly)),
            Throws.Exception.SameAs(thrown));
        isAssembling = false;
        Assert.That(problem.Numbers().Energy, Is.EqualTo(Math.PI / 16).Within(1e-9));
    }

    [Test]
    public void Delegate_MayItselfSolveAndProbe()
    {
        Problem disk = Disk(6, 2, 4);
        bool isAssembling = false;
        var inner = new Lazy<Solution>(() => disk.Solve());
        Problem outer = Disk(6, 2, Field.From((x, y) => isAssembling ? inner.Value.At(x, y).Value[0] : 0));
        using Solution solution = outer.Solve(new OnStage(stage => isAssembling = stage == Stage.Assembly));
        inner.Value.Dispose();
        Assert.That(solution.Boundaries[0].Resultant[0], Is.EqualTo(-Math.PI / 2).Within(1e-7));
    }

    [Test]
    public void Cancellation_InterruptsTheNativeAssembly()
    {
        using var source = new CancellationTokenSource();
        bool isAssembling = false;
        int callsAfter = 0;
        double Source(double x, double y)
        {
            if (isAssembling && Interlocked.Increment(ref callsAfter) == 1)
                source.Cancel();
            return 1;
        }

        Problem problem = Disk(100, 1, Field.From(Source));
        Assert.That(
            () => problem.Solve(new OnStage(stage => isAssembling = stage == Stage.Assembly), source.Token),
            Throws.InstanceOf<OperationCanceledException>());
        Assert.That(callsAfter, Is.InRange(1, 20000), "A whole assembly makes about 60,000 calls.");
    }

    [Test]
    public void NullReference_IsStillCatchableAfterASolve()
    {
        Models.Round(2, 6, 1).Numbers();
        Assert.That(() => LengthOf(null), Throws.TypeOf<NullReferenceException>());
    }

    [Test]
    public void TooLittleMemory_IsRefusedWithTheEstimate()
    {
        DiscreteProblem model = Models.Round(2, 8, 2).Inspect().Discretization;
        NativeStatus.Start();
        Assert.That(
            () => NativeSystem.Assemble(model, memory: -1_000_000_000),
            Throws.TypeOf<InputException>().With.Message.Contain("The matrix needs about"));
    }

    private static Problem Disk(int cells, int order, Field source) => Models.Round(2, cells, order) with
    {
        Physics = new Poisson { Source = source },
        Boundaries = [Boundary.All.Value(0)],
    };

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int LengthOf(string text) => text.Length;

    private sealed class OnStage(Action<Stage> act) : IProgress<Stage>
    {
        public void Report(Stage value) => act(value);
    }
}
