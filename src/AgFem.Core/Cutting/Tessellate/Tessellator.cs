using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>Divides a cell into boxes and trims each with first-order cuts.</summary>
internal sealed class Tessellator(CutModel model, CellFrame frame, MeshChoice choice)
{
    /// <summary>A box is halved up to this many times to show a surface that is sharply curved within it.</summary>
    private const int MostHalvings = 3;

    private readonly MeshBuilder mesh = new(frame, choice);
    private readonly int[][] kuhn = Polytope.KuhnSimplices(frame.Dimension);
    private CellGeometry? geometry;

    public static CellMesh Tessellate(CutModel model, CellTask task, MeshChoice choice, int subdivisions)
    {
        var scene = Scene.Of(model.Grid, task, model.Regions);
        var tessellator = new Tessellator(model, scene.Frame, choice);

        // First-order cuts are shown as they were integrated, which a finer interpolation of the level sets is not.
        if (model.Options.Cut == CutKind.Linear && !scene.IsFlat)
            tessellator.AddPieces(scene);
        else
            tessellator.Divide(scene, scene.Frame.Box, subdivisions, 0);
        return tessellator.mesh.Build();
    }

    private static bool IsSharplyCurved(Scene scene) =>
        scene
            .Formula.All<CurvedSurface>()
            .Exists(surface =>
            {
                var samples = new SurfaceSamples(surface, scene.Hull);
                Vec3 middle = samples.Gradients[^1];
                return samples.SideOfAll() == Side.Unknown
                    && Array.Exists(samples.Gradients, gradient => (gradient - middle).Length > 0.6 * middle.Length);
            });

    private void Divide(Scene scene, Box3 box, int count, int halvings)
    {
        bool mayHalve = halvings < MostHalvings && IsSharplyCurved(scene);
        var lattice = new CartesianGrid(frame.Dimension, box, new Index3(count, count, count));
        foreach (CellId cell in lattice.AllCells.Cells())
        {
            Box3 part = lattice.BoxOf(cell);
            part = frame.Dimension == 2 ? part with { Max = part.Max.With(2, frame.Size.Z) } : part;
            AddPart(scene, part, mayHalve ? halvings + 1 : null);
        }
    }

    /// <param name="scene">Of a box that holds the part.</param>
    /// <param name="part">What to add.</param>
    /// <param name="halvings">How often it would have been halved, or null if it may not be.</param>
    private void AddPart(Scene scene, Box3 part, int? halvings)
    {
        bool IsClear(Atom body) => !scene.Fragments.Exists(
            fragment => fragment.Owner == body && Box3.Around(fragment.Corners).Overlaps(part));
        Formula formula = scene.Formula.Replace(literal => literal.Atom is Polyhedron body && IsClear(body)
            ? literal.When(body.Contains(frame.ToModel(part.Center)))
            : literal.Within(part));
        bool showsWall = choice.WithFacets && TouchesWall(part);
        if (formula.Domain == Csg.False || (!showsWall && TryAddSimply(formula, part, halvings is not null)))
            return;

        Scene within = (scene with { Formula = formula }).Within(part);
        if (within.Formula.Domain == Csg.False)
            return;
        if (halvings is { } count && !within.Formula.Domain.IsConstant && IsSharplyCurved(within))
            Divide(within, part, 2, count);
        else if (showsWall || !TryAddSimply(within.Formula, part, mayBeSharp: false))
            AddPieces(within);
    }

    private bool TouchesWall(Box3 box) =>
        frame.Walls != 0
        && Enumerable
            .Range(0, frame.Dimension)
            .Any(axis =>
                (frame.IsWall(2 * axis) && box.Min[axis] == 0)
                || (frame.IsWall((2 * axis) + 1) && box.Max[axis] == frame.Size[axis]));

    /// <summary>Adds a box that is whole, or that one gentle surface crosses.</summary>
    private bool TryAddSimply(Formula formula, Box3 box, bool mayBeSharp)
    {
        if (formula.Domain == Csg.True)
        {
            if (choice.FacetsOnly)
                return true;
            if (choice.WithBoxes)
            {
                mesh.AddBox(box);
                return true;
            }

            foreach (int[] simplex in kuhn)
                AddSimplex(
                    box.Corner(simplex[0]), box.Corner(simplex[1]), box.Corner(simplex[2]), box.Corner(simplex[^1]));
            return true;
        }

        if (formula.Domain is not Literal { Atom: CurvedSurface { IsNowhereFlat: true } surface } literal
            || mayBeSharp || frame.Dimension == 2 || !Array.TrueForAll(formula.Regions, region => region.IsConstant))
        {
            return false;
        }

        Span<(Vec3 Point, double Value)> corners = stackalloc (Vec3, double)[8];
        for (int corner = 0; corner < 8; corner++)
            corners[corner] = (
                box.Corner(corner), (literal.IsNegated ? -1 : 1) * surface.Value(box.Corner(corner), out _));
        var trimmer = new SimplexTrimmer(mesh, model.Tags.At(formula, surface, _ => false));
        foreach (int[] simplex in kuhn)
            trimmer.Add([corners[simplex[0]], corners[simplex[1]], corners[simplex[2]], corners[simplex[3]]]);
        return true;
    }

    private void AddSimplex(Vec3 a, Vec3 b, Vec3 c, Vec3 d)
    {
        if (frame.Dimension == 2)
            mesh.AddTriangle(a, b, c);
        else
            mesh.AddTetrahedron(a, b, c, d);
    }

    private void AddPieces(Scene scene)
    {
        geometry ??= new CellGeometry(model.Tags, PointCounts.Rough);
        geometry.Start(frame);
        foreach (Scene flat in scene.Flattened())
        {
            if (choice.WithFacets)
                geometry.AddBoundarySheets(flat);
            if (!choice.FacetsOnly)
                PieceCutter.Cut(flat, (piece, _) => piece.Triangulate(frame.Dimension, AddSimplex));
        }

        foreach ((Vec3[] corners, Vec3 normal, BoundaryTag? tag) in geometry.Flats)
        {
            if (tag is not null && frame.Dimension == 2 && Simplices.Foot(corners) is var (from, to))
                mesh.AddEdgeFacet(from, to, normal, tag);
            for (int i = 2; tag is not null && frame.Dimension == 3 && i < corners.Length; i++)
                mesh.AddTriangularFacet(corners[0], corners[i - 1], corners[i], normal, tag);
        }
    }
}
