using System.Collections.Immutable;
using AgFem.Grids;

namespace AgFem;

/// <summary>The background grid, before any refinement. Its box clips the domain.</summary>
public sealed record Grid
{
    /// <summary>A grid with a count of cells along its longest side, or one count for each axis.</summary>
    public Grid(params IReadOnlyList<int> cells) => Cells = cells;

    /// <summary>The count of cells along the longest side, or one count for each axis.</summary>
    public IReadOnlyList<int> Cells
    {
        get;
        init => field = Ensure.Given(value, "grid.cells").Count is >= 1 and <= 3
            ? value.Select(
                count => Ensure.Between(count, 1, CartesianGrid.MostCellsPerAxis, "grid.cells")).ToImmutableArray()
            : throw new InputException("grid.cells must be one count, or one for each axis.", "grid.cells");
    }

    /// <summary>The lower corner of the box, or null for that of the domain's bounding box.</summary>
    public IReadOnlyList<double>? Min { get; init => field = value is null ? null : Ensure.Point(value, "grid.min"); }

    /// <summary>The upper corner of the box, or null for that of the domain's bounding box.</summary>
    public IReadOnlyList<double>? Max { get; init => field = value is null ? null : Ensure.Point(value, "grid.max"); }
}
