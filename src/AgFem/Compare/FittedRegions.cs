using AgFem.Equations;
using AgFem.Expressions;
using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Compare;

/// <summary>
/// Gives each cell of a fitted mesh to one region. The cells only approximate a curved interface, so a cell goes to
/// where most of its Gauss points are.
/// </summary>
internal sealed class FittedRegions(Regions regions, CartesianGrid grid)
{
    /// <summary>
    /// On a mesh that follows the regions, no more than this share of the volume is on the wrong side.
    /// </summary>
    private const double MostStray = 1e-3;

    private readonly Func<Vec3, (int Material, Equation Equation)> locate = regions.Locator(grid);

    public Equation[] Materials => regions.Materials;

    private bool IsUniform => regions.Count == 0 && Materials.Length == 1;

    /// <summary>The part of the domain in each region, for a mesher to follow.</summary>
    public static Shape[] PartsOf(Problem problem) =>
    [
        .. problem.Regions.Select(
            region => problem.Domain & (region.Shape ?? ShapeOf(region.Condition!, problem.Domain))),
    ];

    public (int Material, Equation Equation) Of(IEnumerable<Vec3> pointsOfCell) => IsUniform
        ? (0, Materials[0])
        : pointsOfCell.CountBy(locate).MaxBy(votes => votes.Value).Key;

    public (int Material, Equation Equation) Of(FittedMesh mesh, MeshCell cell) =>
        Of(cell.Kind.Rule.Select(point => mesh.Map(cell, point.Item1, out _)));

    public IEnumerable<string> Warnings(FittedMesh mesh)
    {
        double stray = 0, whole = 0;
        foreach (MeshCell cell in IsUniform ? [] : mesh.Cells)
        {
            (int, Equation) chosen = Of(mesh, cell);
            foreach ((Vec3 unit, double weight) in cell.Kind.Rule)
            {
                bool isStray = locate(mesh.Map(cell, unit, out Matrix3 jacobian)) != chosen;
                (stray, whole) =
                    (stray + (isStray ? weight * jacobian.Determinant : 0), whole + (weight * jacobian.Determinant));
            }
        }

        if (stray > MostStray * whole)
        {
            yield return $"The fitted mesh does not follow the regions: {stray / whole:0.0%} of its volume has the "
                + "data of another, which limits the agreement. Give it faces on their boundaries.";
        }
    }

    private static Shape ShapeOf(Condition condition, Shape domain) => condition switch
    {
        Below below => Shape.Implicit(domain.Dimension, new Field(below.Value)),
        AllOf all => all.Parts.Select(part => ShapeOf(part, domain)).Aggregate((a, b) => a & b),
        AnyOf any => any.Parts.Select(part => ShapeOf(part, domain)).Aggregate((a, b) => a + b),
        _ => domain - ShapeOf(((Not)condition).Part, domain),
    };
}
