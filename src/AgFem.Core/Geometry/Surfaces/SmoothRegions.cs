using AgFem.Expressions;
using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>Divides a box along the kinks and jumps of some formulas.</summary>
internal sealed class SmoothRegions
{
    /// <summary>Each region is cut on its own, so a box with more is better halved.</summary>
    private const int MostRegions = 64;

    private readonly Unfolding unfolding;
    private readonly List<Csg> regions = [];

    private SmoothRegions(Placement placement) => unfolding = new Unfolding(placement, null);

    /// <summary>
    /// Regions that fill the box, in each of which all formulas are smooth. Null when there are too many.
    /// </summary>
    public static Csg[]? Of(Expression[] formulas, Box3 box, Placement placement) =>
        new SmoothRegions(placement) is var finder && finder.TryAdd(formulas, box, Csg.True)
            ? [.. finder.regions] : null;

    private bool TryAdd(Expression[] formulas, Box3 box, Csg region)
    {
        if (region == Csg.False)
            return true;
        formulas = [.. formulas.Select(formula => formula.BranchOn(box)).Where(formula => formula.HasKinks)];
        if (formulas.Length == 0)
        {
            regions.Add(region);
            return regions.Count <= MostRegions;
        }

        // The outermost jump goes first: on one side of it, the kinks within may drop out.
        Kinks kinks = formulas[0].Kinks;
        return (kinks.LastJump ?? kinks.First) is { } fork
            && unfolding.TryBelow(fork.Sign, box, false) is { } negative
            && TryAdd(
                [fork.Negative, .. formulas[1..]], Unfolding.Narrowed(box, fork.Sign, true), Csg.Both(region, negative))
            && TryAdd(
                [fork.Positive, .. formulas[1..]],
                Unfolding.Narrowed(box, fork.Sign, false),
                Csg.Both(region, negative.Complement()));
    }
}
