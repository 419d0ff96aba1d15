using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>A cell that bounds could not classify, with the part of one material's formula that is near it.</summary>
internal sealed record CellTask(CellId Cell, Csg Domain, FacetRef[] Facets, int Material = 0)
{
    /// <summary>The task with only what is near a box in its cell.</summary>
    public CellTask Within(Box3 box)
    {
        FacetRef[] near = Array.FindAll(Facets, facet => facet.Owner.MayMeet(facet.Index, box));
        Csg domain = Domain.Replace(literal => literal.Atom is Surface ? literal.Within(box)
            : Array.Exists(near, facet => facet.Owner == literal.Atom) ? literal
            : literal.When(literal.Atom.Contains(box.Center)));
        return this with { Domain = domain, Facets = near };
    }
}

/// <summary>
/// A cell in coordinates measured from its lower corner, which keeps slivers accurate far from the origin. A 2D cell is
/// a prism of some thickness, so that one algorithm serves both dimensions.
/// </summary>
/// <param name="Dimension">2 or 3.</param>
/// <param name="Origin">The lower corner, in the model.</param>
/// <param name="Size">The sides.</param>
/// <param name="Walls">Bit f is set when face f lies on a wall of the grid's box.</param>
/// <param name="Tolerance">The size of a rounding error.</param>
internal sealed record CellFrame(int Dimension, Vec3 Origin, Vec3 Size, int Walls, double Tolerance)
{
    public Box3 Box => new(default, Size);

    /// <summary>What a measure of the prism is divided by to give the model's.</summary>
    public double Thickness => Dimension == 2 ? Size.Z : 1;

    /// <summary>That of its largest face, in the model.</summary>
    public double FaceArea =>
        Math.Max(Math.Max(Size.X, Size.Y) * Size.Z, Dimension == 2 ? 0 : Size.X * Size.Y) / Thickness;

    /// <summary>Material passes only where it is wider than this, which rounding can leave of a contact.</summary>
    public double Contact => 4 * Tolerance;

    public static CellFrame Of(CartesianGrid grid, CellId cell)
    {
        Box3 box = grid.BoxOf(cell);
        Index3 at = cell.Position;
        int walls = 0;
        for (int axis = 0; axis < grid.Dimension; axis++)
        {
            int last = (grid.Counts[axis] << cell.Level) - 1;
            walls |= ((at[axis] == 0 ? 1 : 0) | (at[axis] == last ? 2 : 0)) << (2 * axis);
        }

        Vec3 size = grid.Dimension == 2 ? box.Size.With(2, Math.Min(box.Size.X, box.Size.Y)) : box.Size;
        return new CellFrame(grid.Dimension, box.Min, size, walls, grid.Tolerance);
    }

    public bool IsWall(int cellFace) => cellFace >= 0 && (Walls & (1 << cellFace)) != 0;

    /// <summary>The two ends of a 2D model's prism are no faces of the cell.</summary>
    public bool IsPrismEnd(int cellFace) => cellFace >= 2 * Dimension;

    public Vec3 ToUnit(Vec3 point) => Dimension == 2 ? (point / Size).With(2, 0) : point / Size;

    /// <summary>The same point of the model; in 2D, half way through the prism.</summary>
    public Vec3 Lifted(Vec3 point) => Dimension == 2 ? point.With(2, 0.5 * Size.Z) : point;

    public Vec3 ToModel(Vec3 point) => Origin + (Dimension == 2 ? point.With(2, 0) : point);
}

/// <summary>A convex part of a cell with what cuts it. Surfaces that coincide there have become one atom.</summary>
internal sealed record Scene(CellFrame Frame, Polytope Hull, Formula Formula, List<Fragment> Fragments)
{
    public bool IsFlat => Formula.First<CurvedSurface>() is null;

    public static Scene Of(CartesianGrid grid, CellTask task, Csg[] regions)
    {
        var frame = CellFrame.Of(grid, task.Cell);
        var hull = Polytope.Of(frame.Box, frame.Box, frame.Tolerance);
        Box3 box = grid.BoxOf(task.Cell);
        List<Fragment> fragments = Fragment.Within(hull, box, task.Facets);
        var merger = new AtomMerger(frame, hull, fragments, atom => atom.SeenFrom(frame.Origin));
        Formula formula = new Formula(task.Domain, regions).Replace(literal => Unfolding.Within(literal, box));
        return new Scene(frame, hull, formula.Replace(merger.Replace), fragments);
    }

    /// <summary>The scenes that a cell is integrated on.</summary>
    public static Scene[] AllOf(CutModel model, CellTask task, Csg[] regions)
    {
        var scene = Of(model.Grid, task, regions);
        return model.Options.Cut == CutKind.Linear ? [.. scene.Flattened()] : [scene];
    }

    public Scene Within(Box3 box) => Within(Polytope.Of(box, Frame.Box, Frame.Tolerance), surface => surface);

    /// <summary>The part of the scene in a box of its cell, with another formula. Null when there is none.</summary>
    public Scene? Clipped(Box3 box, Formula formula)
    {
        Polytope? part = Hull;
        foreach (PolytopeFace face in Polytope.Of(box, Frame.Box, Frame.Tolerance).Faces)
            part = face.CellFace < 0 ? part?.Split(face.Plane).Behind : part;
        return part is null ? null : (this with { Formula = formula }).Within(part, surface => surface);
    }

    /// <summary>
    /// The scene of a box, on simplices where each curved level set is replaced by its linear interpolant.
    /// </summary>
    public IEnumerable<Scene> Flattened()
    {
        if (IsFlat)
            return [this];

        Box3 box = Box3.Around(Hull.Vertices);
        return Polytope
            .KuhnSimplices(Frame.Dimension)
            .Select(simplex =>
            {
                Vec3[] corners = Array.ConvertAll(simplex, box.Corner);
                return Within(
                    Simplex(corners),
                    surface => surface is CurvedSurface curved ? Interpolant(curved, corners) : surface);
            });
    }

    private static Plane Interpolant(CurvedSurface surface, Vec3[] corners)
    {
        double Value(int corner) => surface.Value(corners[corner], out Vec3 gradient) is var value
            && Math.Abs(value) > surface.Tolerance * gradient.Length ? value : 0;

        Vec3 a = corners[1] - corners[0], b = corners[2] - corners[0];
        Vec3 c = corners.Length == 4 ? corners[3] - corners[0] : Vec3.Unit(2);
        double first = Value(0), alongC = corners.Length == 4 ? Value(3) - first : 0;
        Vec3 slope = (((Value(1) - first) * b.Cross(c)) + ((Value(2) - first) * c.Cross(a)) + (alongC * a.Cross(b)))
            / a.Dot(b.Cross(c));
        if (slope == default)
        {
            bool inside = first < 0 || (first == 0 && surface.Contains(ConvexPolygon.Middle(corners)));
            return new Plane(Vec3.Unit(0), inside ? double.MaxValue / 4 : double.MinValue / 4);
        }

        return new Plane(slope.Normalized(), (slope.Dot(corners[0]) - first) / slope.Length)
        {
            Tolerance = surface.Tolerance,
        };
    }

    private Polytope Simplex(Vec3[] corners)
    {
        Polytope piece = Hull;
        for (int opposite = 1; opposite < corners.Length; opposite++)
        {
            // Only the faces through the box's diagonal are new; the others lie on the box.
            Vec3[] face = [.. corners.Where((_, index) => index != opposite)];
            Vec3 normal = (face[1] - face[0]).Cross(face.Length == 3 ? face[2] - face[0] : Vec3.Unit(2)).Normalized();
            normal = normal.Dot(corners[opposite] - face[0]) > 0 ? -normal : normal;
            piece = piece.Split(Plane.Through(face[0], normal, Frame.Tolerance)).Behind!;
        }

        return piece;
    }

    private Scene Within(Polytope part, Func<Surface, Surface> adapt)
    {
        List<Fragment> inside = [];
        foreach (Fragment fragment in Fragments)
        {
            if (part.Clip(fragment.Corners) is { } corners)
                inside.Add(fragment with { Corners = corners });
        }

        return new Scene(Frame, part, Formula.Replace(new AtomMerger(Frame, part, inside, adapt).Replace), inside);
    }
}
