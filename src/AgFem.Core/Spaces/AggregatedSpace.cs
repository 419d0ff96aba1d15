using AgFem.Aggregation;
using AgFem.Bases;
using AgFem.Mesh;

namespace AgFem.Spaces;

/// <summary>
/// A continuous space on the elements. A dof is the coefficient of a plain shape function. The dofs are numbered
/// in three ranges: free unknowns, unknowns that a wall fixes, and those that a row of <see cref="Constraints"/> gives.
/// A row makes a hanging n-face follow its master, extends a root's function to an ill-posed n-face, or expands a
/// well-posed n-face's stretched modes.
/// </summary>
internal sealed class AggregatedSpace
{
    private readonly FixedNFaces fixedNFaces;
    private readonly Numbering numbering;

    private AggregatedSpace(Aggregates aggregates, SpaceOptions options, IReadOnlyList<WallCondition> walls)
    {
        (Aggregates, Options) = (aggregates, options);
        Basis = new CellBasis(options.Basis, aggregates.Mesh.Grid.Dimension, options.Order);
        if ((long)aggregates.Mesh.Count * Components * Basis.Count > Array.MaxLength / 2)
            throw TooLarge();

        NFaces = new NFaces(aggregates.Mesh, Basis, options.SharesAcrossGaps);
        Ownership = new Ownership(aggregates, NFaces, options);

        fixedNFaces = new FixedNFaces(aggregates.Mesh, NFaces, walls, options.Workers);
        numbering = new Numbering(NFaces, Ownership, options, fixedNFaces.Masks);
        (FixedValues, FixedBy) = (new double[FixedCount], new int[FixedCount]);
        Array.ForEach(fixedNFaces.Values, Fix);

        CellDofs = new int[aggregates.Mesh.Count * Components * Basis.Count];
        (Slots, Extended) = (new long[FreeCount + FixedCount], new int[numbering.ExtensionCount]);
        options.Workers.For(aggregates.Mesh.Count, NumberCell);

        var rows = new ConstraintRows(aggregates.Mesh, NFaces, Ownership, numbering, options);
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

    /// <inheritdoc cref="FixedNFaces.Covers"/>
    public bool IsFixed(int element, int face, int component) => fixedNFaces.Covers(element, face, component);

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
        void AddOwnerOf(int nFace)
        {
            if (!Ownership.IsWellPosed(nFace) && NFaces.MasterOf(nFace) is { } master)
            {
                foreach ((int part, _) in NFaces.Within(master))
                    AddOwnerOf(part);
            }
            else if (!roots.Contains(Ownership.OwnerOf(nFace)))
            {
                roots.Add(Ownership.OwnerOf(nFace));
            }
        }

        foreach (int nFace in NFaces.Of(element))
            AddOwnerOf(nFace);
        return roots;
    }

    /// <summary>A name for an unknown that every rank agrees on.</summary>
    public (ElementId Element, int Slot) KeyOf(int unknown) =>
        (Aggregates.Mesh.Ids[ElementOf(unknown)], (int)(Slots[unknown] % (Components * Basis.Count)));

    /// <summary>The first element around an unknown's n-face.</summary>
    public int ElementOf(int unknown) => (int)(Slots[unknown] / (Components * Basis.Count));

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

    private void Fix(FixedNFaces.Value value)
    {
        Numbering.Run unknowns = numbering.Unknowns(value.NFace, value.Component);
        for (int mode = 0; mode < value.Local.Functions.Length; mode++)
        {
            FixedValues[unknowns[mode] - FreeCount] = value.Coefficients[value.Local.Functions[mode]];
            FixedBy[unknowns[mode] - FreeCount] = value.Wall;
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
                if (NFaces.FirstElementOf(own[local]) != cell)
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
