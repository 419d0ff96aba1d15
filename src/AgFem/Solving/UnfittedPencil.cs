using AgFem.Discretization;

namespace AgFem.Solving;

/// <summary>The eigenproblem on the free unknowns of an aggregated space.</summary>
internal sealed class UnfittedPencil(DiscreteProblem model, InverseOperator inverse, NativeSystem mass) : IPencil
{
    public FreeVectors Vectors { get; } = new(model);

    public double Shift => inverse.Mass;

    public string Advice => SolutionChecks.Advice(model.Problem);

    public double[] Mass(double[] vector) => mass.Multiply(vector);

    public double[] Shifted(double[] vector) => inverse.System.Multiply(vector);

    public double[] Solve(double[] vector) => inverse.Solve(vector);
}
