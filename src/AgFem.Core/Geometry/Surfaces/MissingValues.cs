using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>
/// Refuses a formula that holds at a point only by the continuation of an expression without a value there.
/// </summary>
internal static class MissingValues
{
    /// <summary>
    /// Bounds never clear the edge of an expression's domain, so the search ends after so many boxes: a thousandth of
    /// the model wide in 2D.
    /// </summary>
    private const int MostBoxes = 4000;

    public static void Refuse(Csg formula, CartesianGrid grid)
    {
        if (formula.Find(literal => literal.Atom is ExpressionSurface { IsPartial: true }) is null)
            return;
        var pending = new Queue<(Box3 Box, Csg Formula)>([(grid.Box, formula)]);
        for (int count = 0; count < MostBoxes && pending.TryDequeue(out (Box3 Box, Csg Formula) next); count++)
        {
            Box3 box = next.Box;
            bool IsDoubtful(Literal literal) =>
                literal.Atom is ExpressionSurface surface && surface.MayLackValueOn(box);
            Csg left = next.Formula.Replace(literal =>
                literal.Within(box) is var decided && (decided == Csg.False || !IsDoubtful(literal))
                    ? decided : literal);
            if (left.Find(IsDoubtful) is null)
                continue;

            Vec3 point = box.Min + (Box3.OffCenter * box.Size);
            bool Lacks(Literal literal) => literal.Atom is ExpressionSurface surface && surface.LacksValueAt(point);
            if (left.Find(Lacks) is { Atom: ExpressionSurface lacking }
                && left.Contains(point)
                && !left.Replace(literal => Lacks(literal) ? Csg.False : literal).Contains(point))
            {
                throw lacking.NoValueAt(point);
            }

            int axis = box.Size.LargestAxis;
            pending.Enqueue((box with { Max = box.Max.With(axis, point[axis]) }, left));
            pending.Enqueue((box with { Min = box.Min.With(axis, point[axis]) }, left));
        }
    }
}
