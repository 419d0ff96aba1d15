using AgFem.Aggregation;
using AgFem.Bases;
using AgFem.Geometry;

namespace AgFem.Spaces;

/// <summary>
/// A continuous space on the active cells. A dof is the coefficient of a plain shape function. The dofs are numbered
/// in three ranges: free unknowns, unknowns that a wall fixes, and those that a row of <see cref="Constraints"/> gives.
/// A row extends a root's function to an ill-posed n-face, or expands a well-posed n-face's stretched modes.
/// </summary>
internal sealed class AggregatedSpace
{
    private readonly HashSet<(int Cell, int Face, int Component)> fixedFaces = [];
    private readonly Numbering numbering;

    private AggregatedSpace(Aggregates aggregates, SpaceOptions options, IReadOnlyList<WallCondition> walls)
    {
        (Aggregates, Options) = (aggregates, options);
        Basis = new CellBasis(options.Basis, aggregates.Graph.Dimension, options.Order);
        if ((long)aggregates.Cut.Count * Components * Basis.Count > Array.MaxLength / 2)
            throw TooLarge();

        NFaces = new NFaces(aggregates.Graph, Basis, options.SharesAcrossGaps);
        Ownership = new Ownership(aggregates, NFaces, options);

        var interpolation = new WallInterpolation(aggregates.Cut, Basis);
        var wallValues = new double[]?[walls.Count];
        options.Workers.For(walls.Count, wall => wallValues[wall] = interpolation.Coefficients(walls[wall]));
        int[] accepted = [.. Enumerable.Range(0, walls.Count).Where(wall => wallValues[wall] is not null)];
        numbering = new Numbering(NFaces, Ownership, options, MarkFixed(accepted.Select(wall => walls[wall])));

        (FixedValues, FixedBy) = (new double[FixedCount], new int[FixedCount]);
        foreach (int wall in accepted)
            Fix(wall, walls[wall], wallValues[wall]!);

        CellDofs = new int[aggregates.Cut.Count * Components * Basis.Count];
        (Slots, Extended) = (new long[FreeCount + FixedCount], new int[numbering.ExtensionCount]);
        options.Workers.For(aggregates.Cut.Count, NumberCell);

        var rows = new ExtensionRows(aggregates.Graph, NFaces, Ownership, numbering, options);
        Constraints = rows.Build(numbering.ConstraintCount, numbering.Constraints);
        Extension = rows.Build(numbering.ExtensionCount, numbering.Extensions);
    }

    public Aggregates Aggregates { get; }

    public SpaceOptions Options { get; }

    public CellBasis Basis { get; }

    public NFaces NFaces { get; }

    public Ownership Ownership { get; }

    public int Components => Options.Components;

    public int FreeCount => numbering.FreeCount;

    public int FixedCount => numbering.FixedCount;

    public int DofCount => FreeCount + FixedCount + Constraints.Count;

    /// <summary>The dofs at [(cell * Components + component) * Basis.Count + function].</summary>
    public int[] CellDofs { get; }

    /// <summary>For each free or fixed unknown, the first place in <see cref="CellDofs"/> of its function.</summary>
    public long[] Slots { get; }

    public double[] FixedValues { get; }

    /// <summary>For each fixed unknown, the index of the wall condition that set it.</summary>
    public int[] FixedBy { get; }

    public SparseRows Constraints { get; }

    /// <summary>With weak aggregation, what the extension would give to the unknowns <see cref="Extended"/>.</summary>
    public SparseRows Extension { get; }

    public int[] Extended { get; }

    /// <param name="aggregates">The cells and their roots.</param>
    /// <param name="options">The basis and the kind of aggregation.</param>
    /// <param name="walls">The faces to fix; a later one wins where they meet. See <see cref="IsFixed"/>.</param>
    public static AggregatedSpace Build(
        Aggregates aggregates, SpaceOptions options, IReadOnlyList<WallCondition>? walls = null) =>
        new(aggregates, options, walls ?? []);

    public static InputException TooLarge() => new(
        "The space has more coefficients than one process can index. Lower grid.cells or space.order.", "grid.cells");

    /// <summary>False also for a wall condition whose data could not be interpolated: impose that one weakly.</summary>
    public bool IsFixed(int cell, int face, int component) => fixedFaces.Contains((cell, face, component));

    public ReadOnlySpan<int> DofsOf(int cell, int component = 0) =>
        CellDofs.AsSpan(((cell * Components) + component) * Basis.Count, Basis.Count);

    /// <summary>The share of each unknown in the coefficient of each of the cell's plain functions.</summary>
    public IEnumerable<(int Function, int Unknown, double Weight)> TermsOf(int cell, int component = 0)
    {
        for (int function = 0; function < Basis.Count; function++)
        {
            int dof = DofsOf(cell, component)[function];
            int row = dof - FreeCount - FixedCount;
            if (row < 0)
            {
                yield return (function, dof, 1);
                continue;
            }

            for (long k = Constraints.Starts[row]; k < Constraints.Starts[row + 1]; k++)
                yield return (function, Constraints.Unknowns[k], Constraints.Weights[k]);
        }
    }

    /// <summary>The n-faces that carry free unknowns, which are numbered n-face after n-face.</summary>
    public IEnumerable<(int FirstUnknown, int SpannedAxes)> FreeNFaces()
    {
        for (int nFace = 0; nFace < NFaces.Count; nFace++)
        {
            if (numbering.FirstFree(nFace) is >= 0 and int first)
                yield return (first, NFaces.LocalOf(nFace).SpannedAxes);
        }
    }

    /// <summary>The roots whose functions extend over the element's n-faces, its own first.</summary>
    public List<int> ConstrainingRoots(int element)
    {
        List<int> roots = [Aggregates.RootOf(element)];
        foreach (int nFace in NFaces.Of(element))
        {
            if (!roots.Contains(Ownership.OwnerOf(nFace)))
                roots.Add(Ownership.OwnerOf(nFace));
        }

        return roots;
    }

    /// <summary>A name for an unknown that every block of the grid agrees on.</summary>
    public long KeyOf(int unknown)
    {
        long perCell = Components * Basis.Count;
        return (Aggregates.Cut.Cells[Slots[unknown] / perCell] * perCell) + (Slots[unknown] % perCell);
    }

    /// <summary>The value of every dof, given those of the free unknowns.</summary>
    public double[] Expand(ReadOnlySpan<double> free)
    {
        var values = new double[DofCount];
        free[..FreeCount].CopyTo(values);
        FixedValues.CopyTo(values, FreeCount);
        Options.Workers.For(
            Constraints.Count, row => values[FreeCount + FixedCount + row] = Constraints.Apply(row, values));
        return values;
    }

    private IEnumerable<(int NFace, LocalNFace Local)> On(WallCondition wall) =>
        from local in Enumerable.Range(0, Basis.NFaces.Length)
        where Basis.NFaces[local].LiesOn(wall.Face)
        select (NFaces.Of(wall.Cell)[local], Basis.NFaces[local]);

    private int[] MarkFixed(IEnumerable<WallCondition> walls)
    {
        var masks = new int[NFaces.Count];
        foreach (WallCondition wall in walls)
        {
            fixedFaces.Add((wall.Cell, wall.Face, wall.Component));
            foreach ((int nFace, _) in On(wall))
                masks[nFace] |= 1 << wall.Component;
        }

        return masks;
    }

    private void Fix(int index, WallCondition wall, double[] coefficients)
    {
        foreach ((int nFace, LocalNFace local) in On(wall))
        {
            Numbering.Run unknowns = numbering.Unknowns(nFace, wall.Component);
            for (int mode = 0; mode < local.Functions.Length; mode++)
            {
                FixedValues[unknowns[mode] - FreeCount] = coefficients[local.Functions[mode]];
                FixedBy[unknowns[mode] - FreeCount] = index;
            }
        }
    }

    private void NumberCell(int cell)
    {
        ReadOnlySpan<int> own = NFaces.Of(cell);
        for (int component = 0; component < Components; component++)
        {
            int start = ((cell * Components) + component) * Basis.Count;
            for (int local = 0; local < own.Length; local++)
            {
                int[] functions = Basis.NFaces[local].Functions;
                Numbering.Run dofs = numbering.Dofs(own[local], component);
                for (int mode = 0; mode < functions.Length; mode++)
                    CellDofs[start + functions[mode]] = dofs[mode];
                if (NFaces.FirstCellOf(own[local]) != cell)
                    continue;

                Numbering.Run unknowns = numbering.Unknowns(own[local], component);
                Numbering.Run rows = numbering.Extensions(own[local], component);
                for (int mode = 0; unknowns.Exists && mode < functions.Length; mode++)
                {
                    Slots[unknowns[mode]] = start + functions[mode];
                    if (rows.Exists)
                        Extended[rows[mode]] = unknowns[mode];
                }
            }
        }
    }
}
