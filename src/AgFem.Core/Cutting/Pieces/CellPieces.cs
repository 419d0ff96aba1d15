using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>A point of a cell's face, in the cell's coordinates, at which material passes into the next cell.</summary>
internal readonly record struct Opening(int Face, Vec3 Point, int Piece = 0)
{
    /// <summary>At least one for each connected patch of material on each face of a cell.</summary>
    public static Opening[] AllOf(Scene[] scenes)
    {
        var lines = new MaterialLines(scenes[0].Frame);
        List<Opening> openings = [];
        foreach (Scene scene in scenes)
        {
            SheetCutter.CutInnerFaces(scene, sheet =>
            {
                Csg domain = sheet.Formula.Domain;
                Csg onBothSides = Csg.Both(domain.Given(Sheet.Back, true), domain.Given(Sheet.Back, false));
                foreach ((Vec3 point, _) in lines.PointsOn(sheet.Corners, sheet.Normal, onBothSides))
                    openings.Add(new Opening(sheet.CellFace, point));
            });
        }

        return [.. openings];
    }
}

/// <summary>
/// How one material falls apart within one cell. It is immutable, and depends on neither the order nor the kind of
/// rule. The pieces are numbered as the cutter meets them.
/// </summary>
internal sealed class CellPieces(CellFrame frame, ConvexPart[] parts, int[] pieceOfNode, int count, Opening[] openings)
{
    public CellFrame Frame { get; } = frame;

    public int Count { get; } = count;

    public Opening[] Openings { get; } = openings;

    public int OpenFacesOf(int piece) =>
        Openings.Aggregate(0, (faces, opening) => opening.Piece == piece ? faces | (1 << opening.Face) : faces);

    public PieceLocator NewLocator() => new(Frame, parts, pieceOfNode);

    /// <summary>The piece at a point of the model, or the nearest one.</summary>
    public int PieceAt(Vec3 point) => NewLocator().PieceAt(point - Frame.Origin);
}
