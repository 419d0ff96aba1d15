using AgFem.Bases;
using AgFem.Cutting;
using AgFem.Distributed;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Discretization;

/// <summary>
/// Refuses a problem that cannot fit in memory, from its counts of cells, before the memory is asked for.
/// </summary>
internal sealed class MemoryBudget(Problem problem, CartesianGrid grid, int components, bool willSolve, Ranks ranks)
{
    /// <summary>The cells along the longest side of the grid on which the domain is measured for an estimate.</summary>
    private const int TrialCells = 24;

    /// <summary>The C ABI counts dofs in 32 bits.</summary>
    private const double MostCoefficients = 1e9;

    /// <summary>The bytes of a solve for each unknown: its vectors, and its share of the smoother.</summary>
    private const double UnknownBytes = 250;

    /// <summary>For each coupling of two vertex unknowns: the coarse matrix, its copy and its multigrid.</summary>
    private const double CoarseEntryBytes = 55;

    /// <summary>For each entry in a cell's rows. It is under 12, since interior cells share their values.</summary>
    private const double RowEntryBytes = 3;

    /// <summary>For each entry of a cut cell's matrix, which shares nothing.</summary>
    private const double CutEntryBytes = 12;

    private readonly CellBasis basis = new(problem.Space.Basis, grid.Dimension, problem.Space.Order);
    private readonly long available = AtHand(ranks, willSolve ? problem.Threads ?? ranks.Threads : 0);

    /// <summary>Where the worst case does not fit, a coarse cut tells how much of the grid the domain fills.</summary>
    public void CheckBeforeCutting(Workers workers)
    {
        double all = (double)grid.Counts.X * grid.Counts.Y * grid.Counts.Z;
        if (grid.Counts.ToVec3().MaxAbs <= TrialCells || Fits(all, all / 8))
            return;
        ElementMesh trial = TrialCut(workers);

        double cut = Enumerable.Range(0, trial.Count).SelectMany(cell => trial[cell].Patches).Sum(CellsCutBy);
        double active = Math.Min(all, (Measures.Of(trial).Volume / grid.CellVolume) + (cut / 2));
        Check(active, Math.Min(cut, active));
    }

    /// <summary>The domain on a grid that is coarse enough to be cut at once. An empty domain is refused.</summary>
    public ElementMesh TrialCut(Workers workers)
    {
        int Coarse(int count) => Math.Min(count, (int)Math.Ceiling(count * TrialCells / grid.Counts.ToVec3().MaxAbs));
        var counts = new Index3(Coarse(grid.Counts.X), Coarse(grid.Counts.Y), Coarse(grid.Counts.Z));
        return ElementMesh.Build(problem.Domain, new CartesianGrid(grid.Dimension, grid.Box, counts),
            new CutOptions(1) { Workers = workers });
    }

    /// <param name="active">The count of elements.</param>
    /// <param name="cut">How many of them are cut.</param>
    /// <param name="key">The setting that made them so many.</param>
    /// <param name="advice">How to make them fewer.</param>
    public void Check(
        double active, double cut, string key = "grid.cells", string advice = "Lower grid.cells or space.order")
    {
        if (Fits(active, cut))
            return;
        double bytes = Bytes(active, cut);
        string mend = willSolve && bytes > available && bytes <= AtHand(ranks, solverThreads: 1)
            ? "Each thread reserves address space, which ulimit counts. Use fewer threads."
            : $"{advice}.";
        string obstacle = bytes > available
            ? $"That needs about {Size(bytes)} of memory, and {Size(available)} is at hand."
            : "That is more than one process can index.";
        throw new InputException(
            $"About {active:0.0e0} cells are active, with {active * UnknownsPerCell():0.0e0} unknowns at order "
            + $"{basis.Order}. {obstacle} {mend}",
            key);
    }

    /// <summary>An estimate a little on the low side, so that nothing that would fit is refused.</summary>
    public double Bytes(double active, double cut)
    {
        double local = basis.Count * components, rulePoints = Math.Pow((2 * basis.Order) + 1, grid.Dimension);
        double space = (active * (200 + (4 * local) + (8 * UnknownsPerCell())))
            + (cut * (1000 + (8 * rulePoints) + (2 * local * basis.Count)));
        double coarseEntries = Math.Pow(3, grid.Dimension) * components * components;
        double perCell = (UnknownsPerCell() * (UnknownBytes + (RowEntryBytes * local)))
            + (CoarseEntryBytes * coarseEntries);
        return willSolve ? space + (active * perCell) + (cut * CutEntryBytes * local * local) : space;
    }

    private static long AtHand(Ranks ranks, int solverThreads) => ranks.MemoryAtHand(solverThreads) * ranks.Count;

    private static string Size(double bytes) =>
        bytes < 1e9 ? $"{Math.Ceiling(bytes / 1e6):F0} MB"
        : bytes < 1e11 ? $"{bytes / 1e9:F1} GB" : $"{bytes / 1e9:N0} GB";

    /// <summary>A surface cuts about as many cells as its projections along the axes cover faces.</summary>
    private double CellsCutBy(SurfacePatch patch)
    {
        Vec3 projected = default;
        for (int q = 0; patch.Tag.Wall < 0 && q < patch.Count; q++)
            projected += Vec3.From(patch.AreaVectors.AsSpan(q * grid.Dimension, grid.Dimension));
        return projected.Abs().Dot(grid.CellSize) / grid.CellVolume;
    }

    public bool Fits(double active, double cut) =>
        Bytes(active, cut) <= available && active * basis.Count * components <= MostCoefficients * ranks.Count;

    /// <summary>A cell owns the functions that are not at its upper end on any axis.</summary>
    private double UnknownsPerCell() =>
        components * basis.Factors.Count(factor => Math.Max(factor.X, Math.Max(factor.Y, factor.Z)) < basis.Order);
}
