using AgFem.Discretization;
using AgFem.Grids;
using AgFem.Interop;
using AgFem.Spaces;

namespace AgFem;

/// <summary>The geometry, the aggregates and the size of a problem.</summary>
public partial class Inspection
{
    internal Inspection(DiscreteProblem discretization)
    {
        Discretization = discretization;
        Boundaries = [.. discretization.BoundaryAreas.Select(area => new BoundaryResult(area, []))];
        Regions = [.. RegionTotals.Volumes(discretization).Select(volume => new RegionResult(volume, null))];
        Dofs = discretization.FreeDofs;
        Seconds = discretization.Seconds;
        Warnings = [.. discretization.Warnings];
        PeakMemoryBytes = discretization.Ranks.Max(SystemMemory.Peak());
        CartesianGrid grid = discretization.Grid;
        Grid = new Grid([.. Enumerable.Range(0, Dimension).Select(axis => grid.Counts[axis])])
        {
            Min = grid.Box.Min.ToArray(Dimension),
            Max = grid.Box.Max.ToArray(Dimension),
        };
    }

    /// <summary>The problem as it was run.</summary>
    public Problem Problem => Discretization.Problem;

    /// <summary>2 or 3.</summary>
    public int Dimension => Discretization.Grid.Dimension;

    /// <summary>The grid that was used, with its box and a count for each axis.</summary>
    public Grid Grid { get; }

    /// <summary>The count of sizes that its cells have: 1 for a uniform grid.</summary>
    public int Levels => Discretization.Mesh.Tree.Levels;

    /// <summary>The measure of the domain, from the rules that a solve uses.</summary>
    public double Volume => Discretization.Volume;

    /// <summary>The measure of the whole boundary, from the rules that a solve uses.</summary>
    public double Area => Discretization.Area;

    /// <summary>The count of cells wholly inside the domain.</summary>
    public long InteriorCells => Discretization.InteriorCells;

    /// <summary>The count of cells that the boundary cuts.</summary>
    public long CutCells => Discretization.CutCells;

    /// <summary>The count of free unknowns.</summary>
    public long Dofs { get; internal init; }

    /// <summary>The count of aggregates.</summary>
    public long AggregateCount => Discretization.AggregateCount;

    /// <summary>The longest side of any aggregate, in cells.</summary>
    public int MaxAggregateExtent => Discretization.MaxAggregateExtent;

    /// <summary>One result for each of the problem's boundary conditions.</summary>
    public IReadOnlyList<BoundaryResult> Boundaries { get; internal init; }

    /// <summary>One result for each of the problem's regions.</summary>
    public IReadOnlyList<RegionResult> Regions { get; internal init; }

    /// <summary>The time that each stage took.</summary>
    public StageSeconds Seconds { get; internal set; }

    /// <summary>The threads that each rank used.</summary>
    public int Threads => Discretization.Workers.Threads;

    /// <summary>The count of MPI ranks.</summary>
    public int Ranks => Discretization.Ranks.Count;

    /// <summary>Which of the ranks this process is, from 0.</summary>
    public int Rank => Discretization.Ranks.Rank;

    /// <summary>The most memory that the process, or any one rank, has held so far.</summary>
    public long PeakMemoryBytes { get; internal set; }

    /// <summary>Sentences on whatever may make the result less trustworthy, and on repairs to the input.</summary>
    public IReadOnlyList<string> Warnings { get; internal set; }

    /// <summary>The cells that meet the domain, with x running fastest.</summary>
    public IReadOnlyList<ActiveCell> Cells =>
        field ??= [.. Enumerable.Range(0, Whole("The list of cells").Mesh.Count).Select(
            cell => new ActiveCell(Discretization, cell))];

    /// <summary>
    /// The constraints. Dofs are numbered with the free unknowns first, then those fixed on the grid's walls, and then
    /// the constrained ones: row i gives dof ColumnCount + i as a combination of the free and fixed unknowns.
    /// </summary>
    public SparseMatrix Constraints
    {
        get
        {
            AggregatedSpace space = Whole("The matrix of constraints").Space;
            (long[] starts, int[] unknowns, double[] weights) = space.Constraints;
            return new SparseMatrix(starts, unknowns, weights) { ColumnCount = space.FreeCount + space.FixedCount };
        }
    }

    internal DiscreteProblem Discretization { get; }

    private DiscreteProblem Whole(string subject)
    {
        Discretization.Ranks.RequireOne(subject);
        return Discretization;
    }
}
