using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Estimates;

/// <summary>The measures of an element that the estimates use.</summary>
internal static class ElementMeasures
{
    public static Box3 BoxOf(this ElementMesh mesh, int element) => mesh.Grid.BoxOf(mesh.CellOf(element));

    /// <summary>The side of a cube that is as large as the element's cell.</summary>
    public static double SideOf(this ElementMesh mesh, int element) =>
        mesh.Grid.VolumeOf(mesh.CellOf(element)) is var volume && mesh.Grid.Dimension == 2
            ? Math.Sqrt(volume)
            : Math.Cbrt(volume);

    public static double VolumeOf(this ElementMesh mesh, int element) =>
        mesh[element].VolumeFraction * mesh.Grid.VolumeOf(mesh.CellOf(element));

    /// <summary>Whether a point of the element's cell, in unit coordinates, is in its material.</summary>
    public static bool HoldsUnit(this ElementMesh mesh, int element, Vec3 unit) =>
        mesh.Holds(element, mesh.Grid.ToModel(mesh.CellOf(element), unit));
}
