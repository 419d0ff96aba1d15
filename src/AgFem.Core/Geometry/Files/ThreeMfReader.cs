using System.Globalization;
using System.IO.Compression;
using System.Xml;
using AgFem.Numerics;
using AgFem.Text;

namespace AgFem.Geometry;

/// <summary>
/// Reads what a 3MF file builds: its objects, through their components and transforms, also from other models in the
/// archive, as slicers save them. Each placed mesh is a body.
/// </summary>
internal sealed class ThreeMfReader(ThreeMfPackage package, PartFile file)
{
    private const int DeepestNesting = 100;
    private const string Production = "http://schemas.microsoft.com/3dmanufacturing/production/2015/06";

    // Slicers keep volumes that are no material as ordinary meshes, and say so only in settings of their own.
    private static readonly string[] SlicerSettings =
        ["Metadata/model_settings.config", "Metadata/Slic3r_PE_model.config"];

    private static readonly string[] SlicerVolumes =
    [
        "negative_part", "modifier_part", "support_blocker", "support_enforcer",
        "NegativeVolume", "ParameterModifier", "SupportBlocker", "SupportEnforcer",
    ];

    private readonly Dictionary<string, Model> models = [];

    public static void Read(byte[] content, PartFile file, double targetMillimetres)
    {
        try
        {
            file.IsText = true;
            using var archive = new ZipArchive(new MemoryStream(content));
            new ThreeMfReader(new ThreeMfPackage(archive, file), file).Build(targetMillimetres);
        }
        catch (Exception error) when (error is InvalidDataException or IOException or NotSupportedException
            or ArgumentOutOfRangeException)
        {
            throw file.Error($"is a damaged or truncated archive. {error.Message} Copy or export it again.");
        }
    }

    private void Build(double targetMillimetres)
    {
        string root = "3D/3dmodel.model";
        if (package.Has("_rels/.rels"))
        {
            package.ReadElements("_rels/.rels", xml => root =
                xml["Type"]?.EndsWith("/3dmodel", StringComparison.Ordinal) == true ? xml["Target"] ?? root : root);
        }

        if (!package.Has(root))
            throw file.Error("is a compressed archive without a 3MF model. Unpack it, and name the part in it.");
        foreach (string settings in SlicerSettings.Where(package.Has))
            package.ReadElements(settings, RefuseSlicerVolume);

        Model model = Load(root);
        if (model.Items.Count == 0)
            throw file.Error("builds nothing: it has no item. Export it with the part on the plate.");
        (double triangles, double bodies) = Count(model.Items, 0);
        if (triangles > PartFile.MostTriangles)
            throw file.TooManyTriangles();
        if (bodies > PartFile.MostShells)
            throw file.Error($"places over {PartFile.MostShells} objects, which is the limit.");
        InputFile.RequireMemory(PartFile.WorkingBytesPerTriangle * triangles, $"The 3MF file '{file.Name}'");
        foreach (Use item in model.Items)
            Place(item, Matrix3.Diagonal(model.Millimetres / targetMillimetres * Vec3.One), default, null);
    }

    private void RefuseSlicerVolume(XmlReader xml)
    {
        if ((xml["subtype"] ?? (xml["key"] == "volume_type" ? xml["value"] : null)) is { } kind
            && SlicerVolumes.Contains(kind))
        {
            throw file.Error(
                $"is a slicer's project with a volume that is no material ({kind}). Remove it, or export the plate "
                + "as a plain mesh.");
        }
    }

    private Model Load(string name)
    {
        if (models.TryGetValue(ThreeMfPackage.KeyOf(name), out Model? known))
            return known;
        var model = new Model();
        var current = new Resource(null, null, true);
        package.ReadElements(name, xml =>
        {
            // Extensions have elements of the same names, such as the vertices of slices.
            bool isCore = xml.NamespaceURI.Length == 0 || xml.NamespaceURI.Contains("/core/", StringComparison.Ordinal)
                || xml.NamespaceURI.EndsWith("/2013/01", StringComparison.Ordinal);
            switch (xml.LocalName)
            {
                case "vertex" when isCore:
                    current.Vertices.Add(new Vec3(Number(xml["x"]), Number(xml["y"]), Number(xml["z"])));
                    break;
                case "triangle" when isCore:
                    current.Corners.AddRange(Index(xml["v1"]), Index(xml["v2"]), Index(xml["v3"]));
                    break;
                case "object" when isCore:
                    current = new Resource(xml["id"], xml["name"]?.Trim(), xml["type"] is null or "model");
                    model.Objects[xml["id"] ?? ""] = current;
                    break;
                case "component" or "item" when isCore:
                    (xml.LocalName == "item" ? model.Items : current.Components).Add(UseOf(xml, name));
                    break;
                case "model" when isCore:
                    model.Millimetres = LengthUnits.Find(xml["unit"] ?? "mm")
                        ?? throw file.Error($"states the unknown unit {Names.Quote(xml["unit"]!)}.");
                    break;
                case "beamlattice" or "booleanshape" or "displacementmesh" or "levelset":
                    throw file.Error($"has a {xml.LocalName}, which is not read. Export the part as a plain mesh.");
            }
        });
        return models[ThreeMfPackage.KeyOf(name)] = model;
    }

    /// <summary>A transform lists the images of the three axes, and then the shift.</summary>
    private Use UseOf(XmlReader xml, string model)
    {
        string text = xml["transform"] is { Length: > 0 } given ? given : "1 0 0 0 1 0 0 0 1 0 0 0";
        Vec3[] rows = [.. text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Select(Number).Chunk(3)
            .Where(row => row.Length == 3).Select(row => Vec3.From(row))];
        return rows is [var x, var y, var z, var shift]
            ? new Use(xml["path", Production] ?? model, xml["objectid"] ?? "", new Matrix3(x, y, z).Transposed, shift)
            : throw file.Error($"is damaged: the transform {Names.Quote(text)} has not 12 numbers.");
    }

    private double Number(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : throw file.Error($"is damaged: {Names.Quote(text ?? "")} stands where a number with a point is due.");

    private int Index(string? text) => int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int i)
        ? i
        : throw file.Error($"is damaged: {Names.Quote(text ?? "")} stands where the number of a vertex is due.");

    private Resource Find(Use use) => Load(use.Model).Objects.GetValueOrDefault(use.Id)
        ?? throw file.Error($"is damaged: it places object {Names.Quote(use.Id)}, which it does not define.");

    /// <summary>What some uses come to. Components that are used over and over can multiply without bound.</summary>
    private (double Triangles, double Bodies) Count(List<Use> uses, int depth)
    {
        if (depth > DeepestNesting)
            throw file.Error($"has an object that contains itself, or components nested over {DeepestNesting} deep.");
        (double triangles, double bodies) = (0, 0);
        foreach (Resource resource in uses.Select(Find))
        {
            resource.Below ??= Count(resource.Components, depth + 1);
            triangles += resource.Below.Value.Triangles + (resource.Corners.Count / 3);
            bodies += resource.Below.Value.Bodies + 1;
        }

        return (triangles, bodies);
    }

    private void Place(Use use, Matrix3 outer, Vec3 outerShift, string? outerName, int depth = 0)
    {
        Resource resource = Find(use);
        if (depth > DeepestNesting)
            throw file.Error($"has components nested over {DeepestNesting} deep.");
        if (!resource.IsModel)
        {
            file.Repairs.Add("Left out the objects that the 3MF file marks as supports, surfaces or other.");
            return;
        }

        (Matrix3 linear, Vec3 shift) = (outer * use.Linear, (outer * use.Shift) + outerShift);
        string? name = resource.Name is { Length: > 0 } ? resource.Name : outerName;
        resource.Components.ForEach(component => Place(component, linear, shift, name, depth + 1));
        if (resource.Corners.Count == 0)
            return;

        Vec3 Corner(int i) => resource.Corners[i] is int vertex && (uint)vertex >= resource.Vertices.Count
            ? throw file.Error($"is damaged: a triangle uses vertex {vertex}, and there are {resource.Vertices.Count}.")
            : (linear * resource.Vertices[vertex]) + shift is var point && Soup.IsUsable(point)
                ? point
                : throw file.Error("is damaged: a coordinate is huge or not a number.");
        (Soup soup, int solid) = (file.NewBody(), file.SolidNamed(name ?? $"object{resource.Id}"));
        for (int i = 0, mirrored = linear.Determinant < 0 ? 1 : 0; i < resource.Corners.Count; i += 3)
            soup.Add(Corner(i), Corner(i + 1 + mirrored), Corner(i + 2 - mirrored), solid);
    }

    private sealed record Use(string Model, string Id, Matrix3 Linear, Vec3 Shift);

    private sealed class Model
    {
        public double Millimetres { get; set; } = 1;

        public Dictionary<string, Resource> Objects { get; } = [];

        public List<Use> Items { get; } = [];
    }

    private sealed record Resource(string? Id, string? Name, bool IsModel)
    {
        public List<Vec3> Vertices { get; } = [];

        public List<int> Corners { get; } = [];

        public List<Use> Components { get; } = [];

        /// <summary>What its components come to, once they are counted.</summary>
        public (double Triangles, double Bodies)? Below { get; set; }
    }
}
