using AgFem.Expressions;
using AgFem.Numerics;
using AgFem.Text;

namespace AgFem.Geometry;

/// <summary>The zero set of a user's expression. Interval bounds make sure that no feature is missed.</summary>
/// <param name="placement">Where it stands.</param>
/// <param name="written">The expression. Where it has no value, it is continued.</param>
/// <param name="mayUnfold">False for what <see cref="Unfolding"/> has made.</param>
internal sealed class ExpressionSurface(Placement placement, Expression written, bool mayUnfold)
    : CurvedSurface(placement.Map.InverseLinear, placement.Map.Shift)
{
    /// <summary>A plane that unfolding finds is moved onto a grid plane by fewer tolerances than this.</summary>
    private const double SnapReach = 8;

    /// <summary>The gradient of a function that is nearly quadratic varies by less than this share of itself.</summary>
    private const double MostSlopeChange = 1.5;

    /// <summary>Values are kept to a size whose square is finite.</summary>
    private const double Largest = 1e150;

    private readonly Expression expression = written.Continued;

    public override bool IsNowhereFlat => false;

    public bool MayUnfold => mayUnfold;

    /// <summary>Whether it may have no value somewhere.</summary>
    public bool IsPartial => expression != written;

    public string Quoted => Names.Quote(written.Text);

    public override double Value(Vec3 point, out Vec3 gradient)
    {
        double value = expression.Evaluate(ToLocal(point), out Vec3 local);

        // A search that has left all bounds finds no root there.
        if (double.IsNaN(value) && !point.IsFinite)
            value = Largest;

        // Zero over zero, as sin(x)/x has, takes the value beside it.
        if (double.IsNaN(value))
            value = expression.Evaluate(ToLocal(point + (Tolerance * new Vec3(1, Box3.OffCenter, -0.3))), out local);
        if (double.IsNaN(value))
            throw NoValueAt(point);

        // A distance function has no gradient at its centre. Zero makes the cutter look closer there.
        gradient = local.IsFinite ? Frame.Combine(local) : default;
        return Math.Clamp(value, -Largest, Largest);
    }

    /// <summary>Plain interval arithmetic is tried first, since it costs a fraction of the tight bounds.</summary>
    public override bool IsNearlyQuadraticOn(in Box3 box) =>
        SlopeChange(expression.RoughGradientBound(ToLocal(box))) <= MostSlopeChange
        || SlopeChange(GradientBound(ToLocal(box))) <= MostSlopeChange;

    public override Side SideOf(in Box3 box)
    {
        Interval range = expression.Bound(ToLocal(mayUnfold ? Reach(box) : box));
        return SideOfRange(range.Low, range.High);
    }

    /// <summary>The literal of this surface on a box of the model, said with planes and smooth surfaces.</summary>
    public Csg Unfolded(Literal literal, in Box3 box) => TryUnfolded(literal, box) ?? throw new InputException(
        $"The expression {Quoted} has too many kinks or jumps in the cell at "
        + $"{box.Center.Format(placement.Grid.Dimension)} to be cut. Use more cells, or leave that place out.");

    /// <summary>The literal with an atom for each face between its kinks, unless there are too many.</summary>
    public Csg InFaces(Literal literal) =>
        (mayUnfold && written.HasKinks ? TryUnfolded(literal, placement.Grid.Box) : null) ?? literal;

    /// <summary>The share of the gradient's bounds on a box that its extent along each axis accounts for.</summary>
    public Vec3 RoughnessByAxis(in Box3 box)
    {
        Vec3 left = default;
        for (int axis = 0; axis < 3; axis++)
        {
            double place = box.Min[axis] + (Box3.OffCenter * box.Size[axis]);
            var slice = new Box3(box.Min.With(axis, place), box.Max.With(axis, place));
            left = left.With(axis, GradientBound(ToLocal(slice)).Size.Length);
        }

        double whole = GradientBound(ToLocal(box)).Size.Length;
        double Share(double rest) => !double.IsFinite(rest) ? 0 : double.IsFinite(whole) ? 1 - (rest / whole) : 1;
        return whole > 0 ? new Vec3(Share(left.X), Share(left.Y), Share(left.Z)) : default;
    }

    /// <summary>
    /// Whether two surfaces that share a part may differ elsewhere in a box, as two branches of an angle do around its
    /// axis.
    /// </summary>
    public bool MayPartFrom(ExpressionSurface other, in Box3 box) =>
        (HasBranchCutIn(box) || other.HasBranchCutIn(box)) && !expression.IsSameAs(other.expression);

    public bool MayLackValueOn(in Box3 box) => written.MayLackValueOn(ToLocal(box));

    public bool LacksValueAt(Vec3 point) => double.IsNaN(written.Evaluate(ToLocal(point)));

    public InputException NoValueAt(Vec3 point) => new(
        $"The expression {Quoted} is not a number at "
        + $"{(point - Center + placement.Map.Shift).Format(placement.Grid.Dimension)}. It must have a value on all of "
        + "the part: intersect it with a shape on which it has one, or square instead of taking a root.");

    private bool HasBranchCutIn(in Box3 box)
    {
        Interval[] ranges = expression.BoundSteps(ToLocal(box));
        return Array.Exists(
            expression.Steps,
            step => step.Op == Op.Atan2 && IntervalRules.MeetsBranchCut(ranges[step.A], ranges[step.B]));
    }

    private Box3 Reach(in Box3 box) => box.Grown(SnapReach * Tolerance);

    private Vec3 ToLocal(Vec3 point) => Frame * (point - Center);

    private static double SlopeChange(Box3 slopes) =>
        slopes.Size.IsFinite ? slopes.Size.Length / (slopes.Center.Length + double.Epsilon) : double.PositiveInfinity;

    private Box3 GradientBound(Box3 y)
    {
        Interval a = expression.Derivative(0).Bound(y), b = expression.Derivative(1).Bound(y);
        Interval c = expression.Derivative(2).Bound(y);
        return new Box3(new Vec3(a.Low, b.Low, c.Low), new Vec3(a.High, b.High, c.High));
    }

    private Csg? TryUnfolded(Literal literal, in Box3 box)
    {
        Csg? inside = new Unfolding(placement, literal.Face)
            .TryBelow(written, ToLocal(Reach(box)), literal.IncludesBoundary != literal.IsNegated);
        return literal.IsNegated ? inside?.Complement() : inside;
    }
}
