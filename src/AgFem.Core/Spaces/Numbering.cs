using System.Numerics;

namespace AgFem.Spaces;

/// <summary>
/// Numbers the free unknowns, the fixed ones and the rows, each n-face by n-face and mode by mode, with the component
/// running fastest.
/// </summary>
internal sealed class Numbering
{
    private readonly int components;
    private readonly int[] fixedMasks;
    private readonly Starts[] starts;

    /// <param name="nFaces">The n-faces.</param>
    /// <param name="ownership">Tells which are ill-posed and which stretched.</param>
    /// <param name="options">The components, and whether ill-posed modes are constrained.</param>
    /// <param name="fixedMasks">For each n-face, a bit for each component that a wall fixes.</param>
    public Numbering(NFaces nFaces, Ownership ownership, SpaceOptions options, int[] fixedMasks)
    {
        (components, this.fixedMasks) = (options.Components, fixedMasks);
        starts = new Starts[nFaces.Count];
        for (int nFace = 0; nFace < nFaces.Count; nFace++)
        {
            int modes = nFaces.LocalOf(nFace).Functions.Length;
            int held = modes * BitOperations.PopCount((uint)fixedMasks[nFace]);
            int rest = (modes * components) - held;
            bool hangs = nFaces.MasterOf(nFace) is not null, isExtended = !hangs && !ownership.IsWellPosed(nFace);
            bool isFree = !hangs && (!isExtended || options.Aggregation != AggregationKind.Strong);
            bool isConstrained = !isFree || ownership.IsStretched(nFace);
            bool isPenalised = isExtended && options.Aggregation == AggregationKind.Weak;

            starts[nFace] = new Starts(
                isFree ? FreeCount : -1,
                FixedCount,
                isConstrained ? ConstraintCount : -1,
                isPenalised ? ExtensionCount : -1);
            FixedCount += held;
            FreeCount += isFree ? rest : 0;
            ConstraintCount += isConstrained ? rest : 0;
            ExtensionCount += isPenalised ? rest : 0;
        }
    }

    public int FreeCount { get; }

    public int FixedCount { get; }

    public int ConstraintCount { get; }

    public int ExtensionCount { get; }

    public bool IsFixed(int nFace, int component) => (fixedMasks[nFace] & (1 << component)) != 0;

    /// <summary>The first of the n-face's free unknowns, or -1 if it has none.</summary>
    public int FirstFree(int nFace) => fixedMasks[nFace] == (1 << components) - 1 ? -1 : starts[nFace].Free;

    /// <summary>The free or fixed unknowns of the n-face's modes, if it has any.</summary>
    public Run Unknowns(int nFace, int component) => IsFixed(nFace, component)
        ? Among(fixedMasks[nFace], FreeCount + starts[nFace].Fixed, component)
        : Unfixed(nFace, starts[nFace].Free, component);

    /// <summary>The rows that give the plain coefficients, if those are not unknowns themselves.</summary>
    public Run Constraints(int nFace, int component) => Unfixed(nFace, starts[nFace].Constraint, component);

    /// <summary>The rows that weak aggregation penalises the distance from, if any.</summary>
    public Run Extensions(int nFace, int component) => Unfixed(nFace, starts[nFace].Extension, component);

    public Run Dofs(int nFace, int component) => Constraints(nFace, component) is { Exists: true } rows
        ? rows with { First = FreeCount + FixedCount + rows.First }
        : Unknowns(nFace, component);

    private static Run Among(int mask, int start, int component) =>
        new(start + BitOperations.PopCount((uint)(mask & ((1 << component) - 1))), BitOperations.PopCount((uint)mask));

    private Run Unfixed(int nFace, int start, int component) => start < 0 || IsFixed(nFace, component)
        ? default
        : Among(~fixedMasks[nFace] & ((1 << components) - 1), start, component);

    /// <summary>The numbers of one component of an n-face, by mode.</summary>
    internal readonly record struct Run(int First, int Stride)
    {
        public bool Exists => Stride > 0;

        public int this[int mode] => First + (mode * Stride);
    }

    private readonly record struct Starts(int Free, int Fixed, int Constraint, int Extension);
}
