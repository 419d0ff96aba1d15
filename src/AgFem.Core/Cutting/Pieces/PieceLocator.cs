using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Cutting;

/// <summary>
/// Tells which piece of a cell a point belongs to, in the cell's coordinates. One instance serves one thread, and is
/// fastest when each point is near the one before.
/// </summary>
internal sealed class PieceLocator(CellFrame frame, ConvexPart[] parts, int[] pieceOfNode)
{
    private readonly MaterialLines lines = new(frame);
    private int lastPart;

    /// <summary>The piece at a point, or the nearest one.</summary>
    public int PieceAt(Vec3 point)
    {
        point = frame.Lifted(point);
        double least = double.PositiveInfinity;
        for (int step = 0, first = lastPart; step < parts.Length && least >= -frame.Tolerance; step++)
        {
            int part = (first + step) % parts.Length;
            double distance = parts[part].Distance(point, least);

            // The lower part wins a tie, so that the answer does not depend on the points before.
            if (distance < least || (distance == least && part < lastPart))
                (lastPart, least) = (part, distance);
        }

        return pieceOfNode[parts[lastPart].NodeAt(point, lines)];
    }

    /// <summary>The piece that has a point on its boundary, with this outward normal.</summary>
    public int PieceBehind(Vec3 point, Vec3 normal) => PieceAt(point - (frame.Tolerance * normal));

    public int PieceOf(in Segment segment) => PieceAt(0.5 * (segment.From + segment.To));

    public int PieceOf(in FlatPiece flat) => PieceBehind(ConvexPolygon.GenericPoint(flat.Corners), flat.Normal);
}
