using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>
/// Splits a scene along its planes and facets into convex pieces. What remains of the formula on each is true, or holds
/// curved surfaces only.
/// </summary>
internal sealed class PieceCutter(Scene scene, Action<Polytope, Formula> found)
{
    /// <summary>With more fragments than this, halving the piece first keeps the cost linear.</summary>
    private const int ManyFragments = 12;

    // What Resolve looks at. A closure for each piece would be much of what the cutter allocates.
    private Func<Literal, Csg>? resolve;
    private Polytope current = scene.Hull;
    private List<Fragment> itsFragments = [];

    public static void Cut(Scene scene, Action<Polytope, Formula> found) =>
        new PieceCutter(scene, found).Split(scene.Hull, scene.Formula, scene.Fragments);

    private void Split(Polytope? piece, Formula formula, List<Fragment> fragments)
    {
        if (piece is null)
            return;

        (current, itsFragments) = (piece, fragments);
        formula = formula.Replace(resolve ??= Resolve);
        if (formula.Domain == Csg.False)
            return;

        // Regions split the boundary only, and here that means curved boundary.
        if (formula.Domain.Find(static literal => literal.Atom is CurvedSurface) is null)
            formula = formula with { Regions = [] };

        if (formula.First<Plane>() is { } plane)
        {
            (Polytope? behind, Polytope? inFront) = piece.Split(plane);
            (List<Fragment> back, List<Fragment> front) = Fragment.Split(fragments, plane);
            Split(behind, formula.Given(plane, true), back);
            Split(inFront, formula.Given(plane, false), front);
        }
        else if (formula.First<Polyhedron>() is { } body)
        {
            (Plane knife, List<Fragment> back, List<Fragment> front) = Knife(piece, fragments, body);
            (Polytope? behind, Polytope? inFront) = piece.Split(knife);
            Split(behind, formula, back);
            Split(inFront, formula, front);
        }
        else
        {
            found(piece, formula);
        }
    }

    /// <summary>The literal's value on the current piece, if no plane or facet of it passes through.</summary>
    private Csg Resolve(Literal literal)
    {
        if (literal.Atom is Plane plane && plane.SideOf(current.Vertices) is var side and not Side.Unknown)
            return literal.When(side == Side.Inside);

        // A point's side of a polyhedron comes from the whole polyhedron: a last tiny fragment would be a poor witness.
        return literal.Atom is Polyhedron body && !Fragment.AnyOf(body, itsFragments)
            ? literal.When(body.Contains(scene.Frame.ToModel(current.Middle)))
            : literal;
    }

    private IEnumerable<int> LongestFirst(Vec3 size) =>
        Enumerable.Range(0, scene.Frame.Dimension).OrderByDescending(axis => size[axis]);

    private (Plane Knife, List<Fragment> Behind, List<Fragment> InFront) Knife(
        Polytope piece, List<Fragment> fragments, Polyhedron body)
    {
        if (fragments.Count > ManyFragments)
        {
            Box3 box = Box3.Around(piece.Vertices);
            foreach (int axis in LongestFirst(box.Size))
            {
                var half = Plane.Through(box.Center, Vec3.Unit(axis), scene.Frame.Tolerance);
                (List<Fragment> lower, List<Fragment> upper) = Fragment.Split(fragments, half);
                if (
                    lower.Count + upper.Count < 1.5 * fragments.Count
                    && Math.Max(lower.Count, upper.Count) < 0.9 * fragments.Count)
                    return (half, lower, upper);
            }
        }

        (int largest, double largestArea) = (0, -1);
        for (int i = 0; i < fragments.Count; i++)
        {
            if (fragments[i].Owner == body && ConvexPolygon.AreaVector(fragments[i].Corners).Length is var area
                && area > largestArea)
            {
                (largest, largestArea) = (i, area);
            }
        }

        Plane knife = fragments[largest].Plane;
        (List<Fragment> behind, List<Fragment> inFront) = Fragment.Split(fragments, knife, except: largest);
        return (knife, behind, inFront);
    }
}
