using AgFem.Discretization;

namespace AgFem.Tests.Discretization;

public class MemoryBudgetTests
{
    /// <summary>Each need is peak_memory_bytes of an iterative solve on one thread, less that of a tiny one.</summary>
    [TestCase("ball", 1, 161_680, 20_552, 385)]
    [TestCase("ball", 2, 41_256, 8_120, 216)]
    [TestCase("ball", 4, 3_088, 1_328, 82)]
    [TestCase("cook", 1, 100_567, 1_164, 315)]
    [TestCase("cook", 2, 25_284, 583, 115)]
    [TestCase("bracket-csg", 2, 32_152, 1_304, 850)]
    [TestCase("pressure-vessel", 3, 1_967, 689, 160)]
    public void Estimate_IsALittleUnderTheMeasuredNeed(string name, int order, int active, int cut, int megabytes)
    {
        Problem problem =
            CaseFile.Load(Workspace.Example($"{name}.toml"), $"space.order={order}", "grid.cells=4").Problem;
        DiscreteProblem coarse = problem.Inspect().Discretization;
        var budget = new MemoryBudget(problem, coarse.Grid, coarse.Equation.Components, willSolve: true, coarse.Ranks);
        Assert.That(budget.Bytes(active, cut) / (1e6 * megabytes), Is.InRange(0.75, 1));
    }
}
