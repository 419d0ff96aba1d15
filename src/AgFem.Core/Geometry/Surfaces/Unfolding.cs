using AgFem.Expressions;
using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>
/// Says where an expression is negative on one box with planes and smooth surfaces alone. Only the kinks, branch cuts
/// and poles within the box count, so an expression may have any number of them.
/// </summary>
/// <param name="placement">Where the expression stands.</param>
/// <param name="face">What all its surfaces are called.</param>
internal sealed class Unfolding(Placement placement, Face? face)
{
    /// <summary>Each kink can double the work, so it ends after so many formulas.</summary>
    private const int MostVisits = 2000;

    private readonly List<(Expression Formula, ExpressionSurface Surface)> surfaces = [];
    private readonly List<(Expression Sign, bool IsNegative)> path = [];
    private int visits;

    /// <summary>A formula for a box of the model, in which no expression is left to unfold.</summary>
    public static Csg Within(Csg formula, Box3 box) => formula.Replace(literal => Within(literal, box));

    /// <inheritdoc cref="Within(Csg, Box3)"/>
    public static Csg Within(Literal literal, in Box3 box) =>
        literal.Atom is ExpressionSurface { MayUnfold: true } surface ? surface.Unfolded(literal, box) : literal;

    /// <summary>The part of a box on one side of a sign, where that is a box again; else all of it.</summary>
    public static Box3 Narrowed(Box3 box, Expression sign, bool isNegative)
    {
        if (!sign.TryGetAffine(out Vec3 slope, out double offset) || slope.With(slope.LargestAxis, 0) != default)
            return box;
        int axis = slope.LargestAxis;
        double at = slope == default ? double.NaN : -offset / slope[axis];
        return !(at > box.Min[axis] && at < box.Max[axis]) ? box
            : isNegative == slope[axis] > 0 ? box with { Max = box.Max.With(axis, at) }
            : box with { Min = box.Min.With(axis, at) };
    }

    /// <summary>
    /// Where a formula is negative, on a box in its own coordinates. Null when it has too many kinks there.
    /// </summary>
    public Csg? TryBelow(Expression formula, Box3 box, bool inclusive) =>
        Below(formula, box, inclusive) is var below && visits <= MostVisits ? below : null;

    private Csg Below(Expression formula, Box3 box, bool inclusive)
    {
        if (++visits > MostVisits)
            return Csg.False;
        formula = formula.BranchOn(box);
        Interval range = formula.Continued.Bound(box);
        if (range.Low > 0 || range.High < 0)
            return Csg.Of(range.High < 0);
        if (placement.BelowPlane(formula, face, inclusive) is { } flat)
            return flat;

        // What only touches zero bounds nothing. With a kink, it may be zero on a part of the box.
        if (range.Low == 0 && !inclusive)
            return Csg.False;
        if (range.High == 0 && (inclusive || !formula.HasKinks))
            return Csg.True;

        if (formula.HasKinks)
            return AcrossKink(formula, box, inclusive);
        if (formula.Signs.FactorsOn(box) is { Length: > 0 } factors)
            return OfProduct(factors, box, inclusive);
        if (formula.Signs.RadicalNear(box) is { } root)
            return Joined(root.Coefficient < 0, Below(root.Rest, box, inclusive), Below(root.Squared, box, inclusive));
        return new Literal(SurfaceOf(formula), false, face, inclusive);
    }

    private static Csg Either(Csg a, Csg b) =>
        a == Csg.True || b == Csg.False ? a : b == Csg.True || a == Csg.False ? b : Csg.Union([a, b]);

    private static Csg Joined(bool isUnion, Csg a, Csg b) => isUnion ? Either(a, b) : Csg.Both(a, b);

    /// <summary>
    /// A flat kink is cheap to cut along. Where the branches can be joined instead, a curved one need not be.
    /// </summary>
    private Csg AcrossKink(Expression formula, Box3 box, bool inclusive)
    {
        if (formula.Kinks.First is not { } fork)
        {
            visits += MostVisits;
            return Csg.False;
        }

        if ((formula.Kinks.EndsInKink || !fork.Sign.TryGetAffine(out _, out _))
            && formula.Kinks.AsExtreme(box) is ({ } extreme, int sense))
        {
            return Joined(sense < 0, Below(extreme.Negative, box, inclusive), Below(extreme.Positive, box, inclusive));
        }

        Csg negative = path.FindIndex(known => known.Sign.IsSameAs(fork.Sign)) is >= 0 and int passed
            ? Csg.Of(path[passed].IsNegative)
            : Below(fork.Sign, box, false);
        Csg OnSide(bool isNegative)
        {
            if (negative == Csg.Of(!isNegative))
                return Csg.False;
            path.Add((fork.Sign, isNegative));
            Csg below =
                Below(isNegative ? fork.Negative : fork.Positive, Narrowed(box, fork.Sign, isNegative), inclusive);
            path.RemoveAt(path.Count - 1);
            return below;
        }

        (Csg behind, Csg inFront) = (OnSide(true), OnSide(false));
        return behind == inFront
            ? behind : Either(Csg.Both(negative, behind), Csg.Both(negative.Complement(), inFront));
    }

    private Csg OfProduct(Expression[] factors, Box3 box, bool inclusive)
    {
        Csg Above(Csg below) => below.Complement()
            .Replace(literal => new Literal(literal.Atom, literal.IsNegated, literal.Face, inclusive));

        int before = visits;
        Csg first = Below(factors[0], box, inclusive);
        if (factors.Length == 1)
            return first;

        // Each factor is written twice.
        Csg second = Below(factors[1], box, inclusive);
        visits += first.IsConstant || second.IsConstant || visits > MostVisits ? 0 : visits - before;
        return Either(Csg.Both(first, Above(second)), Csg.Both(Above(first), second));
    }

    private ExpressionSurface SurfaceOf(Expression formula)
    {
        if (surfaces.Find(known => known.Formula.IsSameAs(formula)).Surface is { } surface)
            return surface;
        surfaces.Add((formula, placement.SurfaceOf(formula, mayUnfold: false)));
        return surfaces[^1].Surface;
    }
}
