using AgFem.Grids;

namespace AgFem.Mesh;

/// <summary>
/// The name of an element on all ranks: a connected piece of one material in a cell. Its order breaks every tie, so
/// results depend neither on threads nor on ranks.
/// </summary>
internal readonly record struct ElementId(CellId Cell, int Material = 0, int Piece = 0) : IComparable<ElementId>
{
    public int CompareTo(ElementId other) => Cell.CompareTo(other.Cell) is not 0 and int order ? order
        : Material != other.Material ? Material - other.Material
        : Piece - other.Piece;
}
