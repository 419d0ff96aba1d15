using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>The solid that a CAD file or a mesh describes.</summary>
internal sealed class PartShape(PartModel model) : Shape(3)
{
    public PartModel Model { get; } = model;

    internal override IReadOnlyList<string> Notes => Model.Repairs;

    /// <summary>The numbered faces are not among these: see <see cref="LabelledShape"/>.</summary>
    internal override IEnumerable<string> FaceNames => Model.SolidNames.Where(name => name.Length > 0);

    internal override Csg Compile(Placement placement)
    {
        Face[] faces = [.. Model.SolidNames.Select(name => placement.FaceCalled(name.Length > 0 ? name : null))];
        Csg Inside((int Index, Shell Shell) entry)
        {
            Shell shell = entry.Shell;
            Literal inside = placement.Polyhedron(
                shell.Vertices, shell.Triangles, 3, triangle => faces[shell.SolidOf[triangle]], shell.WindingNumber);
            ((Polyhedron)inside.Atom).Numbered ??= new NumberedFaces(Model, entry.Index, placement.Names);
            return inside;
        }

        ILookup<int, (int Index, Shell Shell)> byParent = Model.Shells.Index().ToLookup(shell => shell.Item.Parent);
        return Csg.Union(byParent[-1].Select(body => Csg.Intersection(
            [Inside(body), .. byParent[body.Index].Select(cavity => Inside(cavity).Complement())])));
    }

    internal override Box3 BoundsUnder(Affine map) =>
        Model
            .Shells.SelectMany(shell => shell.Vertices)
            .Aggregate(Box3.Empty, (box, vertex) => box.Including(map.Apply(vertex)));
}

/// <summary>The numbered faces on one shell of a part, under the names above the part, the innermost first.</summary>
internal sealed record NumberedFaces(PartModel Model, int Shell, string[] Names)
{
    public int FaceOf(int facet) => Model.Faces.Of[Shell][facet];

    public int WholeOf(int face) => Model.Faces.WholeOf(face);

    /// <summary>Those that pick this face and no other, the shortest first.</summary>
    public IEnumerable<string> SelectorsOf(int face) =>
        Placement.Selectors(Names, Model.Faces.Names[face]).Except(Placement.Selectors(Names, null));
}

/// <summary>A part in a shape, with the transforms and the names above it.</summary>
internal sealed record PlacedPart(PartModel Model, Affine Map, string[] Names)
{
    public static IEnumerable<PlacedPart> In(Shape shape) => In(shape, Affine.Identity, []);

    public IEnumerable<string> NumberedSelectors() =>
        Enumerable.Range(0, Model.Faces.Names.Count).SelectMany(new NumberedFaces(Model, 0, Names).SelectorsOf);

    private static IEnumerable<PlacedPart> In(Shape shape, Affine map, string[] names) => shape switch
    {
        PartShape part => [new PlacedPart(part.Model, map, names)],
        NamedShape named => In(named.Inner, map, [named.Name, .. names]),
        TransformedShape moved => In(moved.Inner, map.After(moved.Transform), names),
        _ => shape.Parts.SelectMany(part => In(part, map, names)),
    };
}
