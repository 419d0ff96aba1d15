using AgFem.Expressions;
using AgFem.Grids;

namespace AgFem.Bases;

/// <summary>A vertex, edge, face or the inside of a cell, with the shape functions that belong to it.</summary>
/// <param name="Position">Its centre in half cells: 0 or 2 at an end of an axis, 1 where it spans the axis.</param>
/// <param name="Functions">Its shape functions, in an order on which all the cells around it agree.</param>
internal sealed record LocalNFace(Index3 Position, int[] Functions)
{
    public int SpannedAxes => (Position.X & 1) + (Position.Y & 1) + (Position.Z & 1);

    public bool Spans(int axis) => Position[axis] == 1;

    public bool LiesOn(int face) => Position[face / 2] == 2 * (face % 2);
}
