using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>One face of a shape, on any grid.</summary>
/// <param name="Atom">The place of its atom in the shape's formula.</param>
/// <param name="Face">On a part its numbered face, on a polygon its edge, and else 0.</param>
internal readonly record struct FaceId(int Atom, int Face);

/// <summary>
/// A shape with further names on some faces. Every name splits the boundary's rules along its face, so a part's
/// numbered faces, and those that are picked by a point, are named only in a problem that selects them.
/// </summary>
/// <param name="inner">The shape.</param>
/// <param name="labelsOf">The further names of a face, given its atom too.</param>
/// <param name="selectors">The names that a problem may use.</param>
internal sealed class LabelledShape(
    Shape inner, Func<FaceId, Atom, IEnumerable<string>> labelsOf, IEnumerable<string> selectors)
    : Shape(inner.Dimension, inner.Depth)
{
    internal override IReadOnlyList<Shape> Parts => [inner];

    /// <summary>A label that stays apart from the names of users, and out of reports.</summary>
    public static string Hidden(string label) => $"\n{label}";

    public static bool IsHidden(string name) => name.StartsWith('\n');

    internal override Csg Compile(Placement placement)
    {
        Dictionary<Atom, int> places = [];
        Csg inFaces = inner.Compile(placement)
            .Replace(literal => literal.Atom is ExpressionSurface surface ? surface.InFaces(literal) : literal);
        return inFaces.Replace(literal =>
        {
            if (places.TryAdd(literal.Atom, places.Count) && literal.Atom is Polyhedron body)
                Label(body, places[body]);
            return literal.Face is { } face
                ? literal.Called(Labelled(face, new FaceId(places[literal.Atom], 0), literal.Atom))
                : literal;
        });
    }

    internal override Box3 BoundsUnder(Affine map) => inner.BoundsUnder(map);

    internal override Box3 ComplementBoundsUnder(Affine map) => inner.ComplementBoundsUnder(map);

    internal override IEnumerable<string> SelectorsUnder(string[] names) =>
        inner.SelectorsUnder(names).Concat(selectors);

    private Face Labelled(Face face, FaceId id, Atom atom) =>
        labelsOf(id, atom).ToArray() is [_, ..] labels ? new Face([.. face.Names, .. labels]) : face;

    private void Label(Polyhedron body, int place)
    {
        Dictionary<int, Face> known = [];
        var faces = new Face[body.FacetCount];
        for (int facet = 0; facet < faces.Length; facet++)
        {
            int face = body.Numbered?.FaceOf(facet) ?? facet;
            faces[facet] = known.GetValueOrDefault(face)
                ?? (known[face] = Labelled(body.FaceOf(facet), new FaceId(place, face), body));
        }

        body.Rename(facet => faces[facet]);
    }
}
