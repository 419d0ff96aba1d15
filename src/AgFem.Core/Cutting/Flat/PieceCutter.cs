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

    public static void Cut(Scene scene, Action<Polytope, Formula> found) =>
        new PieceCutter(scene, found).Split(scene.Hull, scene.Formula, scene.Fragments);

    private void Split(Polytope? piece, Formula formula, List<Fragment> fragments)
    {
        if (piece is null)
            return;

        // A point's side of a polyhedron comes from the whole polyhedron: a last tiny fragment would be a poor witness.
        formula = formula.Among(piece.Vertices).Replace(literal =>
            literal.Atom is Polyhedron body && !fragments.Exists(fragment => fragment.Owner == body)
                ? literal.When(body.Contains(scene.Frame.ToModel(piece.Middle)))
                : literal);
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

    private (Plane Knife, List<Fragment> Behind, List<Fragment> InFront) Knife(
        Polytope piece, List<Fragment> fragments, Polyhedron body)
    {
        if (fragments.Count > ManyFragments)
        {
            Box3 box = Box3.Around(piece.Vertices);
            foreach (int axis in Enumerable.Range(0, scene.Frame.Dimension).OrderByDescending(axis => box.Size[axis]))
            {
                var half = Plane.Through(box.Center, Vec3.Unit(axis), scene.Frame.Tolerance);
                (List<Fragment> lower, List<Fragment> upper) = Fragment.Split(fragments, half);
                if (
                    lower.Count + upper.Count < 1.5 * fragments.Count
                    && Math.Max(lower.Count, upper.Count) < 0.9 * fragments.Count)
                    return (half, lower, upper);
            }
        }

        int largest = Enumerable
            .Range(0, fragments.Count)
            .MaxBy(index =>
                fragments[index].Owner == body ? ConvexPolygon.AreaVector(fragments[index].Corners).Length : -1);
        Plane knife = fragments[largest].Plane;
        (List<Fragment> behind, List<Fragment> inFront) = Fragment.Split(
            [.. fragments[..largest], .. fragments[(largest + 1)..]], knife);
        return (knife, behind, inFront);
    }
}
