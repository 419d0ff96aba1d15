using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Estimates;

/// <summary>What the estimates ask of the mesh around an element.</summary>
internal static class Neighborhood
{
    /// <summary>Replaces the list's content by the elements that material joins to this one.</summary>
    public static List<(int Face, int Other)> Neighbors(
        this ElementMesh mesh, int element, List<(int Face, int Other)> found)
    {
        found.Clear();
        for (int face = 0; face < 2 * mesh.Grid.Dimension; face++)
        {
            if (mesh.JoinedNeighbor(element, face) is >= 0 and int other)
                found.Add((face, other));
        }

        return found;
    }

    public static Box3 BoxOf(this ElementMesh mesh, int element) => mesh.Grid.BoxOf(mesh.CellOf(element));

    /// <summary>The side of a cube that is as large as the element's cell.</summary>
    public static double SideOf(this ElementMesh mesh, int element) =>
        mesh.Grid.VolumeOf(mesh.CellOf(element)) is var volume && mesh.Grid.Dimension == 2
            ? Math.Sqrt(volume)
            : Math.Cbrt(volume);

    public static double VolumeOf(this ElementMesh mesh, int element) =>
        mesh[element].VolumeFraction * mesh.Grid.VolumeOf(mesh.CellOf(element));

    /// <summary>Whether a point of the element's cell, in unit coordinates, is in its material.</summary>
    public static bool Holds(this ElementMesh mesh, int element, Vec3 unit) =>
        !mesh[element].IsCut || mesh.CellHolding(mesh.Grid.ToModel(mesh.CellOf(element), unit)) == element;
}
