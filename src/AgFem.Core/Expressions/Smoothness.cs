using AgFem.Numerics;

namespace AgFem.Expressions;

internal static class Smoothness
{
    /// <summary>Whether bounds show a formula to have no kink, jump, pole or edge of definition on a box.</summary>
    public static bool IsSmoothOn(this Expression formula, Box3 box) =>
        formula.Bound(box).IsFinite
        && Enumerable.Range(0, 8).All(corner => double.IsFinite(formula.Evaluate(box.Corner(corner))))
        && !formula.BranchOn(box).HasKinks
        && Enumerable.Range(0, 3).All(axis => !formula.Uses(axis) || formula.Derivative(axis).Bound(box).IsFinite);

    /// <summary>The formula on a box, without the kinks that bounds show to lie outside it.</summary>
    public static Expression BranchOn(this Expression formula, in Box3 box)
    {
        while (formula.HasKinks && formula.Kinks.Without(box) is { } simpler)
            formula = simpler;
        return formula;
    }
}
