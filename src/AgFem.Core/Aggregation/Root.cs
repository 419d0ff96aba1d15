using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Aggregation;

/// <summary>
/// All that choosing between roots needs of one, so that a rank can do so without holding its element.
/// </summary>
/// <param name="Id">Its element.</param>
/// <param name="Support">Its material, in cells of the background grid.</param>
internal readonly record struct Root(ElementId Id, double Support)
{
    /// <summary>False for the default value, which stands for no root.</summary>
    public bool Exists => Support > 0;

    public static Root Of(ElementMesh mesh, int element) => new(
        mesh.Ids[element],
        Math.Max(
            Math.ScaleB(mesh[element].VolumeFraction, -mesh.CellOf(element).Level * mesh.Grid.Dimension),
            double.Epsilon));

    /// <summary>More material wins, and then the lower element.</summary>
    public bool IsBetterSupportedThan(Root other) =>
        Support != other.Support ? Support > other.Support : Id.CompareTo(other.Id) < 0;

    /// <summary>
    /// Whether it is a better choice than another for a point of a cell. Distances count each root's own widths, not
    /// lengths: those are what its polynomial is extrapolated over.
    /// </summary>
    public bool IsNearerThan(Root other, CellId cell, Vec3 unit, int dimension)
    {
        double lead = other.SquaredDistanceTo(cell, unit, dimension) - SquaredDistanceTo(cell, unit, dimension);
        return lead != 0 ? lead > 0 : IsBetterSupportedThan(other);
    }

    /// <summary>How far a cell reaches beyond the root along any axis, in the root's widths.</summary>
    public double ReachTo(CellId cell, int dimension)
    {
        (Vec3 low, Vec3 high) = cell.InUnitsOf(Id.Cell, Box3.Unit);
        double reach = 0;
        for (int axis = 0; axis < dimension; axis++)
            reach = Math.Max(reach, Math.Max(-low[axis], high[axis] - 1));
        return reach;
    }

    private double SquaredDistanceTo(CellId cell, Vec3 unit, int dimension)
    {
        Vec3 arm = cell.InUnitsOf(Id.Cell, unit) - Box3.Unit.Center;
        return (arm.X * arm.X) + (dimension > 1 ? arm.Y * arm.Y : 0) + (dimension > 2 ? arm.Z * arm.Z : 0);
    }
}
