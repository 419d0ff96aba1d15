using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>Pairs the pieces of two cells of one material between which that material passes.</summary>
internal static class PieceLinks
{
    /// <summary>
    /// The pieces that overlap on the common face, ascending. A connected patch of material on it belongs to one piece
    /// on each side, so one point of each patch tells.
    /// </summary>
    /// <param name="model">The compiled shape.</param>
    /// <param name="task">The finer cell or, on one level, a cell that is split.</param>
    /// <param name="pieces">Its pieces, or null when it has one.</param>
    /// <param name="face">Its face towards the other cell.</param>
    /// <param name="others">The other cell's pieces, or null when it has one.</param>
    public static (int Piece, int Other)[] Across(
        CutModel model, CellTask task, CellPieces? pieces, int face, CellPieces? others)
    {
        Opening[] openings = pieces?.Openings ?? Opening.AllOf(Scene.AllOf(model, task, []));
        PieceLocator? locator = others?.NewLocator();
        Vec3 shift = others is null ? default : model.Grid.BoxOf(task.Cell).Min - others.Frame.Origin;
        return
        [
            .. openings.Where(opening => opening.Face == face)
                .Select(opening => (opening.Piece, locator?.PieceAt(opening.Point + shift) ?? 0))
                .Distinct().Order(),
        ];
    }
}
