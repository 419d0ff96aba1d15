using AgFem.Numerics;

namespace AgFem.Geometry;

internal sealed class StlShape(StlModel model) : Shape(3)
{
    public StlModel Model { get; } = model;

    internal override IReadOnlyList<string> Notes => Model.Repairs;

    internal override IEnumerable<string> FaceNames => Model.SolidNames.Where(name => name.Length > 0);

    internal override Csg Compile(Placement placement)
    {
        Face[] faces = [.. Model.SolidNames.Select(name => placement.FaceCalled(name.Length > 0 ? name : null))];
        Csg Inside(Shell shell) =>
            placement.Polyhedron(
                shell.Vertices, shell.Triangles, 3, triangle => faces[shell.SolidOf[triangle]], shell.WindingNumber);

        ILookup<int, Shell> cavities = Model.Shells.ToLookup(shell => shell.Parent);
        return Csg.Union(
            Model
                .Shells.Index()
                .Where(shell => shell.Item.Parent < 0)
                .Select(shell =>
                    Csg.Intersection([
                        Inside(shell.Item),
                        .. cavities[shell.Index].Select(cavity => Inside(cavity).Complement()),
                    ])));
    }

    internal override Box3 BoundsUnder(Affine map) =>
        Model
            .Shells.SelectMany(shell => shell.Vertices)
            .Aggregate(Box3.Empty, (box, vertex) => box.Including(map.Apply(vertex)));
}
