using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>
/// Finds the connected pieces of a cell's material, by union-find over the nodes of its convex parts. Nodes are united
/// where material passes between them through an area, so a contact along an edge or at a point joins nothing.
/// </summary>
internal sealed class PieceFinder
{
    /// <summary>What is thinner than this many rounding errors, and enters no other cell, is no piece.</summary>
    private const double ThinnestPiece = 1e3;

    /// <summary>Faces are sorted by their distance from this point of the unit cell, off any symmetry.</summary>
    private static readonly Vec3 Viewpoint = new(0.3183, 0.4343, 0.5772);

    /// <summary>Halving ends when the rough sides are smallest, so a point's part is up to this much longer.</summary>
    private const double PointSize = 16;

    private readonly CellFrame frame;
    private readonly MaterialLines lines;
    private readonly List<ConvexPart> parts = [];
    private readonly DisjointSets sets;
    private int nodeCount;
    private Vec3? doubt;

    private PieceFinder(Scene[] scenes, List<SweptPart> known)
    {
        frame = scenes[0].Frame;
        lines = new MaterialLines(frame);
        known.ForEach(part => Add(part.Polytope, part.Formula, part.Plan));
        foreach (Scene scene in known.Count > 0 ? [] : scenes)
            PieceCutter.Cut(scene, AddConvex);
        sets = new DisjointSets(nodeCount);
    }

    /// <summary>The pieces, or null when there is only one.</summary>
    /// <param name="scenes">Those of one cell.</param>
    /// <param name="swept">Their convex parts, if those are known. Finding them is dear on a level set.</param>
    /// <param name="doubt">A place in the cell where material was joined that may be apart.</param>
    public static CellPieces? Find(Scene[] scenes, List<SweptPart>? swept, out Vec3? doubt)
    {
        scenes = Array.ConvertAll(scenes, scene => scene with { Formula = new Formula(scene.Formula.Domain, []) });
        var finder = new PieceFinder(scenes, swept ?? []);
        foreach (ConvexPart part in finder.parts)
            finder.ConnectWithin(part);
        finder.ConnectAcrossFaces();
        doubt = finder.doubt;
        return finder.Number(scenes);
    }

    private void AddConvex(Polytope polytope, Formula formula)
    {
        if (formula.Domain == Csg.True)
            Add(polytope, formula, null);
        else
            Refiner.Refine(frame, polytope, formula, Add);
    }

    private void Add(Polytope polytope, Formula formula, SweepPlan? plan)
    {
        // A surface that is still singular in the smallest of parts has a tip there, or touches itself at a point.
        if (plan?.Rough is not null && Refiner.SizeOf(frame, polytope) <= PointSize * Refiner.SmallestSize(frame))
            return;
        var part = new ConvexPart(polytope, formula.Domain, formula.Domain == Csg.True ? null : plan, nodeCount, lines);
        nodeCount += part.NodeCount;
        if (part.NodeCount > 0)
            parts.Add(part);
    }

    private bool IsConnected(ConvexPart part)
    {
        for (int node = part.FirstNode + 1; node < part.FirstNode + part.NodeCount; node++)
        {
            if (sets.Find(node) != sets.Find(part.FirstNode))
                return false;
        }

        return true;
    }

    private void ConnectWithin(ConvexPart part)
    {
        part.Connect(sets, lines);
        if (part.Plan?.Rough is null)
            return;

        // The sweep may have missed something here. A false crack would be worse than a false bond.
        if (part.IsFolded || !IsConnected(part))
            doubt ??= part.Box.Center;
        foreach (int node in part.Nodes)
            sets.Unite(part.FirstNode, node);
    }

    private void ConnectAcrossFaces()
    {
        List<(double Key, ConvexPart Part, PolytopeFace Face)> faces = [];
        foreach (ConvexPart part in parts)
        {
            foreach (PolytopeFace face in part.Polytope!.Faces)
            {
                if (face.CellFace < 0)
                    faces.Add((Math.Abs(face.Plane.Distance(Viewpoint * frame.Size)), part, face));
            }
        }

        faces.Sort((a, b) => a.Key.CompareTo(b.Key));
        for (int i = 0; i < faces.Count; i++)
        {
            for (int j = i + 1; j < faces.Count && faces[j].Key - faces[i].Key <= frame.Tolerance; j++)
            {
                if (faces[i].Face.Plane.Normal.Dot(faces[j].Face.Plane.Normal) < 0)
                    ConnectAcross(faces[i].Part, faces[i].Face, faces[j].Part, faces[j].Face.Plane);
            }
        }
    }

    private void ConnectAcross(ConvexPart part, PolytopeFace face, ConvexPart other, Plane otherPlane)
    {
        if ((sets.Find(part.FirstNode) == sets.Find(other.FirstNode) && IsConnected(part) && IsConnected(other))
            || !part.Box.Grown(frame.Contact).Overlaps(other.Box)
            || !otherPlane.Holds(face.Corners, frame.Contact))
        {
            return;
        }

        Vec3[]? shared = face.Corners;
        foreach (PolytopeFace side in other.Polytope!.Faces)
            shared = shared is null || side.Plane == otherPlane ? shared : ConvexPolygon.Behind(shared, side.Plane, 0);
        if (shared is null || !(ConvexPolygon.Width(shared) > frame.Contact))
            return;

        foreach ((Vec3 point, double width) in
            lines.PointsOn(shared, face.Plane.Normal, Csg.Both(part.Domain, other.Domain)))
        {
            if (width > frame.Contact)
                sets.Unite(part.NodeAt(point, lines), other.NodeAt(point, lines));
        }
    }

    private CellPieces? Number(Scene[] scenes)
    {
        (int[] setOf, int[] firstOf) = sets.Close();
        if (firstOf.Length <= 1)
            return null;

        Opening[] openings = Opening.AllOf(scenes);
        var locator = new PieceLocator(frame, [.. parts], setOf);
        int[] setOfOpening = Array.ConvertAll(openings, opening => locator.PieceAt(opening.Point));
        int[] kept =
        [
            .. parts.SelectMany(part => part.NodesThickerThan(ThinnestPiece * frame.Tolerance))
                .Select(node => setOf[node]).Concat(setOfOpening).Distinct().Order(),
        ];
        if (kept.Length <= 1)
            return null;

        // The crumbs that rounding leaves go to a piece of their part, or else to whichever is nearest.
        int[] pieceOf = Array.ConvertAll(setOf, set => Array.BinarySearch(kept, set));
        parts.RemoveAll(part => part.Nodes.All(node => pieceOf[node] < 0));
        foreach (ConvexPart part in parts)
        {
            int host = part.Nodes.Max(node => pieceOf[node]);
            foreach (int node in part.Nodes.Where(node => pieceOf[node] < 0))
                pieceOf[node] = host;
            part.Shrink();
        }

        return new CellPieces(
            frame, [.. parts], pieceOf, kept.Length,
            [.. openings.Zip(setOfOpening, (opening, set) => opening with { Piece = Array.BinarySearch(kept, set) })]);
    }
}
