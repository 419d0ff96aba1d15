using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>
/// Tells when to stop halving around a user's level set. One that is singular along a curve stays rough in ever more
/// pieces of ever less volume, while others are resolved beside them. A thin wire looks the same at first, but has no
/// resolved pieces until all are, and a fine lattice fills much of the cell.
/// </summary>
internal sealed class SingularBudget(CellFrame frame)
{
    /// <summary>
    /// A singular curve is followed to this many pieces, once they fill less than this share of the cell.
    /// </summary>
    private const int EnoughPieces = 100;

    private const double TinyShare = 0.01;

    /// <summary>Nothing is followed to more pieces of one size.</summary>
    private const int MostPieces = 2000;

    /// <summary>
    /// Pieces that are left rough with more of the cell's volume, or more area than so many faces, are refused.
    /// </summary>
    private const double MostShare = 0.1, MostFaces = 4;

    /// <summary>
    /// A solid level set that takes more pieces than this is far finer than the space on its cell, whose own error
    /// dwarfs the digits that are saved. Beside a singular curve they could not be had at all.
    /// </summary>
    private const int FinePieces = 24;

    private const double SavedWhenFine = 3.5, SavedWhenSingular = 5;

    /// <summary>For each level so far, its rough pieces and all that were resolved up to it.</summary>
    private readonly List<(int Rough, int Resolved)> levels = [];

    public bool IsSpent { get; private set; }

    /// <summary>See <see cref="SweepPlan.DigitsSaved"/>.</summary>
    public double DigitsSaved => IsSpent ? SavedWhenSingular
        : frame.Dimension == 3 && levels[^1].Resolved > FinePieces ? SavedWhenFine
        : 0;

    /// <summary>
    /// The largest face of a piece's box, relative to the cell's: about the boundary that it can hide.
    /// </summary>
    public static double FaceShare(CellFrame frame, Polytope piece) =>
        SidesOf(frame, piece) is var (x, y, z) && frame.Dimension == 2
            ? Math.Max(x, y)
            : Math.Max(x * y, Math.Max(y * z, z * x));

    /// <summary>Takes note of the pieces of one more level.</summary>
    /// <exception cref="InputException">Much of the surface cannot be resolved.</exception>
    public void Add(IEnumerable<(Polytope Piece, SweepPlan Plan)> pieces)
    {
        List<(Polytope Piece, SweepPlan Plan)> rough = [];
        int resolved = levels.Count == 0 ? 0 : levels[^1].Resolved;
        foreach ((Polytope piece, SweepPlan plan) in pieces)
        {
            if (plan.IsSingular)
                rough.Add((piece, plan));
            resolved += plan is { Rough: null, Surfaces.Length: > 0 } ? 1 : 0;
        }

        levels.Add((rough.Count, resolved));
        if (rough.Count <= EnoughPieces || IsSpent)
            return;

        double faces = rough.Sum(item => FaceShare(frame, item.Piece));
        double share = rough[0].Piece.IsPolygon
            ? faces
            : rough.Sum(item => SidesOf(frame, item.Piece) is var (x, y, z) ? x * y * z : 0);
        (int Rough, int Resolved) before = levels[^(frame.Dimension + 1)];
        bool followsCurve = rough.Count > before.Rough && before.Resolved >= before.Rough;
        IsSpent = rough.Count > MostPieces || (followsCurve && share < TinyShare && faces <= MostFaces);
        if (IsSpent && (share > MostShare || faces > MostFaces))
            throw Refusal(rough[rough.Count / 2].Piece, rough[rough.Count / 2].Plan);
    }

    private static Vec3 SidesOf(CellFrame frame, Polytope piece) => Box3.Around(piece.Vertices).Size / frame.Size;

    private InputException Refusal(Polytope piece, SweepPlan plan) => new(
        $"The surface of {(plan.Rough as ExpressionSurface)?.Quoted ?? "a level set"} cannot be cut near "
        + $"{frame.ToModel(piece.Middle).Format(frame.Dimension)}: it has no gradient there, or is far finer than "
        + "a cell. Write it so that it has a slope where it is zero, or use more cells.");
}
