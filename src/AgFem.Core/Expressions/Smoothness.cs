using AgFem.Numerics;

namespace AgFem.Expressions;

internal static class Smoothness
{
    /// <summary>Whether bounds show a formula to have no kink, jump, pole or edge of definition on a box.</summary>
    public static bool IsSmoothOn(this Expression formula, Box3 box) =>
        formula.Bound(box).IsFinite
        && Enumerable.Range(0, 8).All(corner => double.IsFinite(formula.Evaluate(box.Corner(corner))))
        && !HasKinkOn(formula, box)
        && Enumerable.Range(0, 3).All(axis => !formula.Uses(axis) || formula.Derivative(axis).Bound(box).IsFinite);

    private static bool HasKinkOn(Expression formula, Box3 box)
    {
        while (formula.TrySplitAtKink(out var sign, out var whereNegative, out var wherePositive))
        {
            Interval side = sign.Bound(box);
            if (!(side.Low >= 0 || side.High <= 0))
                return true;
            formula = side.Low >= 0 ? wherePositive : whereNegative;
        }

        return false;
    }
}
