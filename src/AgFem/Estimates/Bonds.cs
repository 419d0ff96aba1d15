using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Estimates;

/// <summary>An interface, as one of its two elements sees it.</summary>
/// <param name="Rule">In that element's unit coordinates, with normals out of it.</param>
/// <param name="Other">The element of the other material.</param>
/// <param name="OtherPoints">The rule's points in the other's unit coordinates.</param>
internal sealed record Bond(SurfacePatch Rule, int Other, double[] OtherPoints);

/// <summary>The interfaces of each element, which bound its material as the boundary does.</summary>
internal sealed class Bonds
{
    private readonly ElementMesh mesh;
    private readonly Dictionary<int, Bond[]> bonds;

    public Bonds(ElementMesh mesh)
    {
        this.mesh = mesh;
        bonds = mesh.Interfaces.SelectMany(BothSides)
            .GroupBy(side => side.Element, side => side.Bond)
            .ToDictionary(group => group.Key, group => group.ToArray());
    }

    public Bond[] Of(int element) => bonds.GetValueOrDefault(element, []);

    /// <summary>The element's boundary, and then its interfaces.</summary>
    public SurfacePatch[] SurfaceOf(int element) => Of(element) is { Length: > 0 } some
        ? [.. mesh[element].Patches, .. some.Select(bond => bond.Rule)]
        : mesh[element].Patches;

    private (int Element, Bond Bond)[] BothSides(MaterialInterface between)
    {
        (int element, int other, SurfacePatch rule) = between;
        (CellId cell, CellId beyond, int dimension) = (mesh.CellOf(element), mesh.CellOf(other), mesh.Grid.Dimension);
        double[] points = new double[rule.Points.Count];
        for (int k = 0; k < points.Length; k += dimension)
            cell.InUnitsOf(beyond, Vec3.From(rule.Points.AsSpan(k, dimension))).CopyTo(points.AsSpan(k, dimension));
        SurfacePatch turned = rule with { Points = points, AreaVectors = rule.AreaVectors.Select(x => -x).ToArray() };
        return [(element, new Bond(rule, other, points)), (other, new Bond(turned, element, [.. rule.Points]))];
    }
}
