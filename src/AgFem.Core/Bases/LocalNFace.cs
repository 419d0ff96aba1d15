using AgFem.Grids;

namespace AgFem.Bases;

/// <summary>A vertex, edge, face or the inside of a cell, with the shape functions that belong to it.</summary>
/// <param name="Position">Its centre in half cells: 0 or 2 at an end of an axis, 1 where it spans the axis.</param>
/// <param name="Functions">Its shape functions, in an order on which all the cells around it agree.</param>
internal sealed record LocalNFace(Index3 Position, int[] Functions)
{
    public int SpannedAxes => (Position.X & 1) + (Position.Y & 1) + (Position.Z & 1);

    public bool Spans(int axis) => Position[axis] == 1;

    /// <summary>Whether it is the n-face at a position, or bounds that one.</summary>
    public bool Bounds(Index3 other) =>
        (other.X == 1 || other.X == Position.X)
        && (other.Y == 1 || other.Y == Position.Y)
        && (other.Z == 1 || other.Z == Position.Z);

    public bool LiesOn(int face) => Position[face / 2] == 2 * (face % 2);
}
