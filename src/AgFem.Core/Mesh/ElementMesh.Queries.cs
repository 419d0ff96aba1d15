using AgFem.Cutting;
using AgFem.Grids;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Mesh;

// What is not stored with an element, and is found by looking at the shape again.
internal sealed partial class ElementMesh
{
    /// <summary>A point counts as on the domain within this share of a background cell of it.</summary>
    private const double Nearness = 1e-3;

    /// <summary>So many points around one that is off the domain are tried.</summary>
    private const int MostTries = 1000;

    /// <summary>
    /// A rule one order above the space's, with positive weights and all points in the domain. It is made anew.
    /// </summary>
    public VolumeRule AccurateRule(int element) =>
        Model.AccurateCutters.Use(cutter => cutter.Subdivide(TaskOf(element)).Detached());

    /// <summary>Lends out <see cref="AccurateRule"/> for the length of a call, which saves a large copy.</summary>
    public T WithAccurateRule<T>(int element, Func<VolumeRule, T> use) =>
        Model.AccurateCutters.Use(cutter => use(cutter.Subdivide(TaskOf(element))));

    /// <summary>
    /// An element's patch without compression: positive weights, and all points on the boundary. It is made anew.
    /// </summary>
    public SurfacePatch AccuratePatch(int element, int patch) =>
        Model.Cutters.Use(cutter => cutter.Cut(TaskOf(element))!.Patches[patch]);

    /// <summary>An element's material, divided into at least this many parts along each axis.</summary>
    public CellMesh Tessellate(int element, int subdivisions, bool facetsOnly = false) =>
        Tessellator.Tessellate(Model, TaskOf(element), subdivisions, facetsOnly);

    /// <summary>The element of a point in the domain or very near it, or -1.</summary>
    public int Locate(Vec3 point, out Vec3 unit) => Locate(point, out unit, out _);

    /// <summary>
    /// Also tells how many points nearby were tried. Among parts of a mesh, the one with the fewest is right.
    /// </summary>
    public int Locate(Vec3 point, out Vec3 unit, out int tries)
    {
        int element = ElementHolding(point);
        tries = 0;

        // The nearest material comes first, so the search starts at the size of the point's own cell.
        for (int level = element < 0 && point.IsFinite ? Tree.LeafAt(point).Level : -1; level >= 0; level--)
        {
            for (int k = 0; element < 0 && k < MostTries; k++, tries++)
            {
                // An additive recurrence spreads the points evenly, so that they also find the inside of a sharp tip.
                var spread = new Vec3(k * 0.8191725133961645 % 1, k * 0.6710436067037893 % 1, k * 0.5497004779019703 % 1);
                element = ElementHolding(
                    point + (Nearness * CellId.WidthAt(level) * ((2 * spread) - Vec3.One) * Grid.CellSize));
            }
        }

        CellFrame? frame = element < 0 ? null : CellFrame.Of(Grid, CellOf(element));
        unit = frame?.ToUnit(point - frame.Origin) ?? default;
        return element;
    }

    /// <summary>The element of a point in the domain, or -1.</summary>
    public int ElementHolding(Vec3 point)
    {
        point = Grid.Dimension == 2 ? point.With(2, 0) : point;
        if (!Grid.Box.Contains(point) || ElementsIn(Tree.LeafAt(point)) is not { IsEmpty: false, First: int element })
            return -1;
        return !this[element].IsCut || TaskOf(element).Domain.Contains(point) ? element : -1;
    }
}
