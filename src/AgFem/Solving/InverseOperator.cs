using System.Diagnostics;
using AgFem.Discretization;
using AgFem.Interop;

namespace AgFem.Solving;

/// <summary>
/// Solves with K + b M many times. So the automatic choice is a factorisation, unless that does not fit in memory.
/// </summary>
internal sealed class InverseOperator(DiscreteProblem model) : IDisposable
{
    private readonly Stopwatch assembling = new();
    private SolverSettings settings = model.Problem.Solver with
    {
        Type = model.Problem.Solver.Type == SolverKind.Iterative ? SolverKind.Iterative : SolverKind.Direct,
    };

    private NativeSystem? system;
    private bool mayIterate = model.Problem.Solver.Type == SolverKind.Auto;

    public NativeSystem System => system ?? throw new InvalidOperationException("No operator has been assembled.");

    /// <summary>The b of the operator, or NaN before the first.</summary>
    public double Mass { get; private set; } = double.NaN;

    /// <summary>How many operators have been assembled.</summary>
    public int SetUps { get; private set; }

    public double AssemblySeconds => assembling.Elapsed.TotalSeconds;

    /// <summary>That of the last solve.</summary>
    public agfem_solve_report Report { get; private set; }

    /// <summary>Changes b. Only a new value costs anything.</summary>
    public void Use(double mass)
    {
        if (mass == Mass)
            return;
        system?.ReleaseSolver();
        system?.Dispose();
        assembling.Start();
        system = NativeSystem.Assemble(model, new OperatorWeights(1, mass));
        assembling.Stop();
        (Mass, SetUps) = (mass, SetUps + 1);
    }

    public double[] Solve(double[] rightHandSide, double[]? guess = null)
    {
        double[] solution = guess is null ? new double[rightHandSide.Length] : [.. guess];
        try
        {
            Report = model.Ranks.Together(() => System.Solve(settings, solution, rightHandSide));
            return solution;
        }
        catch (InputException) when (mayIterate)
        {
            (settings, mayIterate) = (settings with { Type = SolverKind.Iterative }, false);
            return Solve(rightHandSide, guess);
        }
    }

    public void Dispose() => system?.Dispose();
}
