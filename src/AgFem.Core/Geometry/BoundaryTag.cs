namespace AgFem.Geometry;

/// <summary>
/// What a piece of boundary belongs to. A cut grid holds one instance for each combination that occurs.
/// </summary>
/// <param name="names">
/// Every selector that picks it, the most specific first: "plate.ymin", "plate", "grid.ymin".
/// </param>
/// <param name="wall">The face number of the background box that it lies on, or -1.</param>
/// <param name="regions">The indices of the <c>where</c> conditions that hold on it.</param>
internal sealed class BoundaryTag(string[] names, int wall, int[] regions)
{
    public static IReadOnlyList<string> WallNames { get; } =
        ["grid.xmin", "grid.xmax", "grid.ymin", "grid.ymax", "grid.zmin", "grid.zmax"];

    public IReadOnlyList<string> Names { get; } = names;

    public int Wall { get; } = wall;

    public IReadOnlyList<int> Regions { get; } = regions;

    /// <summary>True where the box cuts through the shape, so that the wall is on none of its faces.</summary>
    public bool IsClipped { get; init; }

    /// <summary>0 on the domain's boundary. On an interface, the later of the two materials that meet there.</summary>
    public int Material { get; init; }

    /// <summary>The face of the cell that an interface lies on, or -1.</summary>
    public int CellFace { get; init; } = -1;

    public bool IsInterface => Material > 0;

    public bool Matches(string selector) =>
        (!IsInterface && selector.Equals("all", StringComparison.OrdinalIgnoreCase))
        || Names.Contains(selector, StringComparer.OrdinalIgnoreCase);
}
