using AgFem.Mesh;

namespace AgFem.Estimates;

/// <summary>The form of the boundary in each element, and the thickness of the material behind it.</summary>
internal sealed class Walls
{
    private readonly ElementMesh mesh;
    private readonly SurfaceShape[] shapes;

    public Walls(ElementMesh mesh, Workers workers)
    {
        (this.mesh, shapes) = (mesh, new SurfaceShape[mesh.Count]);
        workers.For(mesh.Count, element =>
        {
            if (mesh[element].Patches is { Length: > 0 } patches)
                shapes[element] = SurfaceShape.Of(patches, mesh.Grid.SizeOf(mesh.CellOf(element)), mesh.Grid.Dimension);
        });
    }

    public SurfaceShape ShapeOf(int element) => shapes[element];

    /// <summary>
    /// Twice the volume over the area, of an element and its neighbours. That is the thickness of a thin wall, and
    /// over a cell on a thick part, even for a sliver.
    /// </summary>
    public double ThicknessAround(int element)
    {
        (double volume, double area) = (mesh.VolumeOf(element), shapes[element].Area);
        foreach ((_, int other) in mesh.LinksOf(element))
            (volume, area) = (volume + mesh.VolumeOf(other), area + shapes[other].Area);
        return 2 * volume / area;
    }
}
