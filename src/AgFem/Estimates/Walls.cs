using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Estimates;

/// <summary>The form of the boundary in each element, and the thickness of the material behind it.</summary>
internal sealed class Walls
{
    private readonly ElementMesh mesh;
    private readonly SurfaceShape[] shapes;
    private readonly (Vec3? Crease, Kink Kink)[] edges;

    /// <param name="mesh">The elements.</param>
    /// <param name="bonds">Their interfaces, which count as boundary.</param>
    /// <param name="own">Those whose edges are sought.</param>
    /// <param name="workers">The threads.</param>
    public Walls(ElementMesh mesh, Bonds bonds, int[] own, Workers workers)
    {
        (this.mesh, shapes) = (mesh, new SurfaceShape[mesh.Count]);
        workers.For(mesh.Count, element =>
        {
            if (bonds.SurfaceOf(element) is { Length: > 0 } patches)
                shapes[element] = SurfaceShape.Of(patches, mesh.Grid.SizeOf(mesh.CellOf(element)), mesh.Grid.Dimension);
        });
        edges = new (Vec3?, Kink)[mesh.Count];
        workers.For(own.Length, () => new Creases(mesh.Grid), (i, creases) =>
        {
            if (shapes[own[i]].Area > 0)
                edges[own[i]] = (creases.Find(mesh.TaskOf(own[i]), mesh.BoxOf(own[i])), creases.Kink);
        });
    }

    /// <summary>A point of a re-entrant edge in the element's cell.</summary>
    public Vec3? CreaseOf(int element) => edges[element].Crease;

    public Kink KinkOf(int element) => edges[element].Kink;

    /// <inheritdoc cref="Kink.LevelsWithin"/>
    public int LevelsAboveFacets(int element) => KinkOf(element).LevelsWithin(mesh.SideOf(element));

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
