using AgFem.Geometry;
using AgFem.Grids;

namespace AgFem.Cutting;

/// <summary>Simplices that fill a cell's physical part, and the facets of its boundary, for pictures.</summary>
/// <param name="Points">Unit coordinates in the cell.</param>
/// <param name="Simplices">d + 1 points each, positively oriented.</param>
/// <param name="Facets">d points each, counter-clockwise seen from outside; in 2D, with the domain on their left.</param>
/// <param name="FacetTags">What each facet belongs to.</param>
internal sealed record CellMesh(Vec3[] Points, int[] Simplices, int[] Facets, BoundaryTag[] FacetTags);

/// <summary>Divides a cell into boxes and trims each with first-order cuts.</summary>
internal sealed class Tessellator(CutModel model, CellFrame frame, bool facetsOnly)
{
    /// <summary>A box is halved up to this many times to show a surface that is sharply curved within it.</summary>
    private const int MostHalvings = 3;

    private readonly Dictionary<Vec3, int> points = [];
    private readonly List<int> simplices = [];
    private readonly List<int> facets = [];
    private readonly List<BoundaryTag> tags = [];
    private readonly int[][] kuhn = Polytope.KuhnSimplices(frame.Dimension);
    private readonly CellGeometry geometry = new(model.Tags, PointCounts.Rough);

    public static CellMesh Tessellate(CutModel model, CellTask task, int subdivisions, bool facetsOnly)
    {
        var scene = Scene.Of(model.Grid, task, model.Regions);
        var tessellator = new Tessellator(model, scene.Frame, facetsOnly);

        // First-order cuts are shown as they were integrated, which a finer interpolation of the level sets is not.
        if (model.Options.Cut == CutKind.Linear && !scene.IsFlat)
            tessellator.AddPieces(scene);
        else
            tessellator.Divide(scene, scene.Frame.Box, subdivisions, 0);
        return new CellMesh([.. tessellator.points.Keys], [.. tessellator.simplices], [.. tessellator.facets], [.. tessellator.tags]);
    }

    private static bool IsSharplyCurved(Scene scene) => scene.Formula.All<CurvedSurface>().Exists(surface =>
    {
        var samples = new SurfaceSamples(surface, scene.Hull);
        Vec3 middle = samples.Gradients[^1];
        return samples.SideOfAll() == Side.Unknown && Array.Exists(samples.Gradients, gradient => (gradient - middle).Length > 0.6 * middle.Length);
    });

    private void Divide(Scene scene, Box3 box, int count, int halvings)
    {
        var lattice = new CartesianGrid(frame.Dimension, box, new Index3(count, count, count));
        for (long index = 0; index < lattice.AllCells.CellCount; index++)
        {
            Box3 part = lattice.BoxOf(index);
            part = frame.Dimension == 2 ? part with { Max = part.Max.With(2, frame.Size.Z) } : part;
            Csg domain = scene.Formula.Domain.Replace(literal => literal.Within(part));
            if (domain == Csg.True && frame.Walls == 0)
            {
                if (!facetsOnly)
                    AddBox(part);
            }
            else if (domain != Csg.False)
            {
                Scene within = (scene with { Formula = scene.Formula with { Domain = domain } }).Within(part);
                if (halvings < MostHalvings && !within.Formula.Domain.IsConstant && IsSharplyCurved(within))
                    Divide(within, part, 2, halvings + 1);
                else
                    AddPieces(within);
            }
        }
    }

    private void AddBox(Box3 box)
    {
        Span<int> corners = stackalloc int[8];
        for (int corner = 0; corner < 1 << frame.Dimension; corner++)
            corners[corner] = PointAt(box.Corner(corner));
        foreach (int[] simplex in kuhn)
        {
            foreach (int corner in simplex)
                simplices.Add(corners[corner]);
        }
    }

    private void AddPieces(Scene scene)
    {
        geometry.Start(frame);
        foreach (Scene flat in scene.Flattened())
        {
            geometry.AddSheets(flat);
            if (facetsOnly)
                continue;
            PieceCutter.Cut(flat, (piece, _) => piece.Triangulate(frame.Dimension, (a, b, c, d) =>
                simplices.AddRange(frame.Dimension == 2 ? [PointAt(a), PointAt(b), PointAt(c)] : [PointAt(a), PointAt(b), PointAt(c), PointAt(d)])));
        }

        foreach ((Vec3[] corners, Vec3 normal, BoundaryTag? tag) in geometry.Flats)
        {
            if (tag is null)
                continue;
            if (frame.Dimension == 2)
            {
                (Vec3 from, Vec3 to) = Simplices.Foot(corners);
                facets.AddRange(normal.Cross(to - from).Z > 0 ? [PointAt(from), PointAt(to)] : [PointAt(to), PointAt(from)]);
                tags.Add(tag);
                continue;
            }

            bool outward = ConvexPolygon.AreaVector(corners).Dot(normal) > 0;
            for (int i = 2; i < corners.Length; i++)
            {
                facets.AddRange([PointAt(corners[0]), PointAt(corners[outward ? i - 1 : i]), PointAt(corners[outward ? i : i - 1])]);
                tags.Add(tag);
            }
        }
    }

    private int PointAt(Vec3 point)
    {
        Vec3 unit = frame.ToUnit(point);
        points.TryAdd(unit, points.Count);
        return points[unit];
    }
}
