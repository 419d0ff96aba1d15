using AgFem.Discretization;
using AgFem.Expressions;

namespace AgFem.Solving;

/// <summary>
/// Decides where data may be integrated by a moment-fitted rule, whose points can lie outside the domain.
/// </summary>
internal sealed class FitPolicy
{
    /// <summary>Samples that exceed their mean in the domain by more than this cost the fit too many digits.</summary>
    private const double LargestOverMean = 30;

    private readonly DiscreteProblem model;
    private readonly bool isExact, isBarred;
    private readonly Expression[] rough;

    /// <param name="model">The problem.</param>
    /// <param name="loads">Data on the right-hand side.</param>
    /// <param name="coefficients">Data in the matrix.</param>
    public FitPolicy(DiscreteProblem model, Field[] loads, Field[] coefficients)
    {
        this.model = model;
        isExact = loads.All(load => load.Expression?.IsPolynomial(model.Space.Basis.Order) == true);

        // A delegate may be anything outside the domain, and negative weights times a varying coefficient could make
        // the matrix indefinite.
        isBarred = loads.Any(load => load.Expression is null) || !coefficients.All(IsConstant);

        // A fit would carry a kink, a jump or a pole from outside the domain into it.
        rough = [.. loads.Select(load => load.Expression).OfType<Expression>().Where(
            f => !f.IsSmoothOn(model.Grid.Box))];
    }

    public static bool IsConstant(Field field) => field.Expression?.TryGetConstant(out _) == true;

    /// <summary>Whether the data is smooth in the whole cell, and may be read outside the domain.</summary>
    public bool Allows(int cell) =>
        !isBarred && rough.All(formula => formula.IsSmoothOn(model.Grid.BoxOf(model.Mesh.CellOf(cell))));

    /// <summary>
    /// Under a cut root there are functions that nearly vanish in the domain but not in the box. They would magnify the
    /// error of a fit, so there it must be exact.
    /// </summary>
    public bool IsMagnified(int cell) => !isExact && model.Mesh[model.Aggregates.RootOf(cell)].IsCut;

    /// <summary>
    /// False when the samples are far larger outside the domain than in it, so that the fit is lost in them.
    /// </summary>
    public bool Trusts(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        if (isExact)
            return true;
        double largest = 0, integral = 0, measure = 0;
        for (int q = 0; q < values.Length; q++)
        {
            double size = Math.Abs(values[q]);
            (largest, integral, measure) =
                (double.MaxNative(largest, size), integral + (weights[q] * size), measure + weights[q]);
        }

        return double.IsFinite(integral) && largest * measure <= LargestOverMean * integral;
    }
}
