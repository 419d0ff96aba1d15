namespace AgFem.Tests.Problems;

public class ProblemTests
{
    private static readonly Stage[] Stages = [Stage.Cut, Stage.Space, Stage.Assembly, Stage.Solve, Stage.Output];

    private static readonly Problem Disk = new(Shape.Ball([0, 0], 1))
    {
        Grid = new(12),
        Physics = new Poisson { Source = "exp(x)" },
        Boundaries = [Boundary.All.Value(0)],
    };

    [Test]
    public void Problem_KeepsNoArrayOfTheCaller()
    {
        double[] point = [0, 0];
        BoundaryCondition[] conditions = [Boundary.All.Value(0)];
        Problem problem = Disk with { Probes = [point], Boundaries = conditions };
        (point[0], conditions[0]) = (9, null);
        Assert.That(problem.Probes[0][0], Is.Zero);
        Assert.That(problem.Boundaries[0], Is.Not.Null);
    }

    [Test]
    public void BadSetting_IsRefusedWhereItIsMade()
    {
        Assert.That(() => Disk.Space with { Order = 0 }, Throws.TypeOf<InputException>());
        Assert.That(() => Disk.Solver with { Tolerance = double.NaN }, Throws.TypeOf<InputException>());
        Assert.That(() => Disk with { Probes = [[1]] }, Throws.TypeOf<InputException>());
        Assert.That(() => Boundary.All.Hold(), Throws.TypeOf<InputException>());
    }

    [Test]
    public void Stages_AreReportedInOrder()
    {
        List<Stage> seen = [];
        Disk.Solve(new Listener(seen.Add)).Dispose();
        Assert.That(seen, Is.EqualTo(Stages));
    }

    [Test]
    public void Cancellation_StopsAnyStage([ValueSource(nameof(Stages))] Stage stage)
    {
        using var source = new CancellationTokenSource();
        var listener = new Listener(now =>
        {
            if (now == stage)
                source.Cancel();
        });
        Assert.That(() => Disk.Solve(listener, source.Token), Throws.InstanceOf<OperationCanceledException>());
    }

    [Test]
    public void SolvesOnSeveralThreads_AgreeForAnyThreadCount()
    {
        Task<double>[] runs = [.. Enumerable.Range(1, 4).Select(threads => Task.Run(() =>
        {
            using Solution solution = (Disk with { Threads = threads }).Solve();
            return solution.Energy;
        }))];
        Assert.That(runs.Select(run => run.Result), Is.All.EqualTo(runs[0].Result).Within(1e-8).Percent);
    }

    [Test]
    public void DisposedSolution_KeepsItsNumbersButNotItsField()
    {
        Solution solution = Disk.Solve();
        solution.Dispose();
        Assert.That(solution.Energy, Is.Positive);
        Assert.That(() => solution.At(0, 0), Throws.TypeOf<ObjectDisposedException>());
    }

    [Test]
    public void LagrangeConstraints_ReproduceAConstant()
    {
        Inspection seen = (Disk with { Space = new() { Basis = BasisKind.Lagrange } }).Inspect();
        SparseMatrix rows = seen.Constraints;
        double Sum(int row) =>
            rows.Values[(int)rows.RowStarts.Span[row]..(int)rows.RowStarts.Span[row + 1]].ToArray().Sum();
        Assert.That(Enumerable.Range(0, rows.RowCount).Select(Sum), Is.Not.Empty.And.All.EqualTo(1).Within(1e-11));
        Assert.That(seen.Cells.SelectMany(cell => cell.Dofs()).Distinct().Count(),
            Is.EqualTo(rows.RowCount + rows.ColumnCount));
    }

    private sealed class Listener(Action<Stage> listen) : IProgress<Stage>
    {
        public void Report(Stage value) => listen(value);
    }
}
