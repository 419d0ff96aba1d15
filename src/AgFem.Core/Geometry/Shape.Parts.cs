using AgFem.Geometry;
using AgFem.Text;

namespace AgFem;

public abstract partial class Shape
{
    /// <summary>
    /// The faces of the CAD files and meshes in this shape, the largest first. They are moved and scaled with it, but
    /// are whole, whatever other shapes cut away.
    /// </summary>
    public IReadOnlyList<PartFace> Faces =>
        field ??= [.. PlacedPart.In(this).SelectMany(PartFace.AllOf).OrderByDescending(face => (float)face.Area)];

    /// <summary>The names of the solids or objects in the shape's files.</summary>
    public IReadOnlyList<string> Solids =>
        [.. PlacedPart.In(this).SelectMany(part => part.Model.SolidNames).Where(name => name.Length > 0).Distinct()];

    /// <summary>The solid that an STL file bounds. It is <see cref="Mesh"/> with the defaults.</summary>
    public static Shape Stl(string path) => Mesh(path);

    /// <summary>
    /// The solid that an STL, 3MF, OBJ or PLY file bounds. Its faces are each named solid or object, and
    /// <c>face1</c>, <c>face2</c> and so on, the smooth patches between sharp edges.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="fillHoles">Whether to close holes, in place of refusing an open surface.</param>
    /// <param name="unit">What a 3MF file's lengths are converted to: "mm" by default, "m", "in" and so on.</param>
    public static Shape Mesh(string path, bool fillHoles = false, string? unit = null) =>
        new PartShape(PartModel.Read(path, fillHoles, unit));

    /// <summary>One of the <see cref="Solids"/> of a shape from a file, placed as that shape is.</summary>
    public Shape Solid(string name)
    {
        switch (this)
        {
            case NamedShape named:
                return new NamedShape(named.Inner.Solid(name), named.Name);
            case TransformedShape moved:
                return new TransformedShape(moved.Inner.Solid(name), moved.Transform);
            case PartShape part:
                string[] known = [.. part.Model.SolidNames];
                int solid = Array.IndexOf(known, name) is >= 0 and int exact
                    ? exact
                    : Array.FindIndex(known, other => other.Equals(name, StringComparison.OrdinalIgnoreCase));
                return solid >= 0
                    ? new PartShape(part.Model.Solid(solid))
                    : throw new InputException(
                        $"The file has no solid {Names.Quote(name ?? "")}. {Names.Suggest(name ?? "", Solids)}");
            default:
                throw new InputException("Only a shape that is read from one file has solids.");
        }
    }
}
