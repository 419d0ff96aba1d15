using System.Text;
using AgFem.Numerics;
using AgFem.Text;

namespace AgFem.Compare;

/// <summary>Reads Gmsh's formats 2.2 and 4.1, as text or binary, into a mesh of quadratic cells.</summary>
internal sealed class MshReader
{
    private const int MostCells = 5_000_000;

    private static readonly Dictionary<int, (int Dimension, int Nodes, CellKind? Kind)> Types = new()
    {
        [15] = (0, 1, null),
        [1] = (1, 2, null),
        [8] = (1, 3, null),
        [2] = (2, 3, CellKind.Triangle),
        [9] = (2, 6, CellKind.Triangle),
        [3] = (2, 4, CellKind.Quadrilateral),
        [16] = (2, 8, CellKind.Quadrilateral),
        [10] = (2, 9, CellKind.Quadrilateral),
        [4] = (3, 4, CellKind.Tetrahedron),
        [11] = (3, 10, CellKind.Tetrahedron),
        [5] = (3, 8, CellKind.Hexahedron),
        [17] = (3, 20, CellKind.Hexahedron),
        [12] = (3, 27, CellKind.Hexahedron),
    };

    private readonly MshScanner scanner;
    private readonly FittedMesh mesh;
    private readonly Dictionary<long, Vec3> tagToPoint = [];
    private readonly Dictionary<int, string> groupToName = [];
    private readonly Dictionary<int, int[]> entityToGroups = [];
    private readonly List<(CellKind Kind, long[] Nodes)> cells = [];
    private readonly List<(long[] Corners, int[] Groups)> faces = [];
    private int highestDimension;

    private MshReader(byte[] bytes, FittedMesh mesh)
    {
        if (TextDecoder.WideEncodingOf(bytes.AsSpan(0, Math.Min(bytes.Length, 16))) is { } wide)
            bytes = Encoding.UTF8.GetBytes(wide.GetString(bytes));
        (scanner, this.mesh) = (new MshScanner(bytes, mesh.Name), mesh);
    }

    public static FittedMesh Read(string path, int dimension)
    {
        var mesh = new FittedMesh(dimension, $"The mesh '{path}'");
        Read(InputFile.ReadAllBytes(path, "mesh", growth: 10), mesh);
        return mesh;
    }

    /// <summary>Adds the file's cells to the mesh, unconnected to any that it has.</summary>
    public static void Read(byte[] bytes, FittedMesh mesh)
    {
        var reader = new MshReader(bytes, mesh);
        reader.ReadSections();
        reader.Build();
    }

    private void ReadSections()
    {
        string section = scanner.Word();
        for (; section == "$comments"; section = scanner.Word())
            scanner.End(section, skip: true);
        if (section != "$meshformat")
            throw scanner.Error("it is no Gmsh mesh, which starts with $MeshFormat. Convert it with Gmsh or meshio.");
        double version = scanner.Real();
        if (version is not (>= 2 and <= 2.2 or 4.1))
            throw scanner.Error($"its format is {version}. Save it as 2.2 or 4.1.");
        bool binary = scanner.Int() != 0, old = version < 3;
        int wordSize = scanner.Int();
        StartData(binary);
        if (binary && (wordSize != 8 || scanner.Int() != 1))
            throw scanner.Error("it is binary, from a 32-bit or big-endian machine. Save it as text.");
        scanner.End(section, skip: false);

        while ((section = scanner.Word()).Length > 0)
        {
            scanner.IsBinary = false;
            Action<bool>? read = section switch
            {
                "$physicalnames" => _ => ReadNames(),
                "$entities" when !old => ReadEntities,
                "$nodes" when !old => ReadNodes,
                "$nodes" => isBinary => ReadOldNodes(isBinary, parametric: false),
                "$parametricnodes" when old => isBinary => ReadOldNodes(isBinary, parametric: true),
                "$elements" => old ? ReadOldElements : ReadElements,
                ['$', ..] => null,
                _ => throw scanner.Error($"expected a section, but found {Names.Quote(section)}."),
            };
            read?.Invoke(binary);
            scanner.End(section, skip: read is null);
        }
    }

    private void StartData(bool binary)
    {
        if (binary)
            scanner.RestOfLine();
        scanner.IsBinary = binary;
    }

    private T[] Many<T>(long count, Func<T> read) => [.. Enumerable.Range(0, scanner.Count(count)).Select(_ => read())];

    private void ReadNames()
    {
        foreach ((int dimension, int group, string name) in Many(
            scanner.Int(), () => (scanner.Int(), scanner.Int(), scanner.RestOfLine())))
        {
            if (dimension == mesh.Dimension - 1)
                groupToName[group] = name.Trim('"').Trim();
        }
    }

    private void ReadEntities(bool binary)
    {
        StartData(binary);
        foreach ((int dimension, long count) in Many(4, scanner.Size).Index())
        {
            for (int i = scanner.Count(count); i > 0; i--)
            {
                int entity = scanner.Int();
                Many(dimension == 0 ? 3 : 6, scanner.Real);
                int[] groups = Many(scanner.Size(), scanner.Int);
                if (dimension > 0)
                    Many(scanner.Size(), scanner.Int);
                if (dimension == mesh.Dimension - 1)
                    entityToGroups[entity] = [.. groups.Select(group => group < 0 ? -group : group)];
            }
        }
    }

    private void ReadOldNodes(bool binary, bool parametric)
    {
        int count = scanner.Count(scanner.Int());
        for (StartData(binary); count > 0; count--)
        {
            tagToPoint[scanner.Int()] = scanner.Point();

            // A node on a curve or a surface has its coordinates there, after the dimension and the tag of that.
            if (parametric && (scanner.Int(), scanner.Int()) is ((1 or 2) and int dimension, _))
                Many(dimension, scanner.Real);
        }
    }

    private void ReadNodes(bool binary)
    {
        StartData(binary);
        for (int blocks = scanner.Count(Many(4, scanner.Size)[0]); blocks > 0; blocks--)
        {
            (int dimension, _, bool parametric) = (scanner.Int(), scanner.Int(), scanner.Int() != 0);
            foreach (long tag in Many(scanner.Size(), scanner.Size))
            {
                tagToPoint[tag] = scanner.Point();
                if (parametric)
                    Many(dimension, scanner.Real);
            }
        }
    }

    private void ReadOldElements(bool binary)
    {
        int count = scanner.Count(scanner.Int()), type = 0, tags = 0, run = 0;
        for (StartData(binary); count > 0; count--, run--)
        {
            // The binary form gives the type and the count of tags once for a run of elements.
            if (binary && run <= 0)
                (type, run, tags) = (scanner.Int(), scanner.Int(), scanner.Int());
            scanner.Int();
            if (!binary)
                (type, tags) = (scanner.Int(), scanner.Int());
            ReadElement(type, [.. Many(tags, scanner.Int).Take(1)], () => scanner.Int());
        }
    }

    private void ReadElements(bool binary)
    {
        StartData(binary);
        for (int blocks = scanner.Count(Many(4, scanner.Size)[0]); blocks > 0; blocks--)
        {
            (_, int entity, int type) = (scanner.Int(), scanner.Int(), scanner.Int());
            for (int count = scanner.Count(scanner.Size()); count > 0; count--)
            {
                scanner.Size();
                ReadElement(type, entityToGroups.GetValueOrDefault(entity, []), scanner.Size);
            }
        }
    }

    private void ReadElement(int type, int[] groups, Func<long> readNode)
    {
        if (!Types.TryGetValue(type, out (int Dimension, int Nodes, CellKind? Kind) element))
        {
            throw scanner.Error(
                $"it has elements of Gmsh's type {type}. Use triangles, quadrilaterals, tetrahedra or hexahedra of "
                + "first or second order, and no prisms or pyramids.");
        }

        long[] nodes = Many(element.Nodes, readNode);
        highestDimension = Math.Max(highestDimension, element.Dimension);
        if (element.Dimension == mesh.Dimension)
            cells.Add((element.Kind!, nodes));
        else if (element.Dimension == mesh.Dimension - 1 && groups.Length > 0)
            faces.Add((nodes[..(element.Kind?.Corners.Length ?? 2)], groups));
        if (cells.Count > MostCells)
            throw scanner.Error($"it has more than {MostCells} cells, which is the limit.");
    }

    private void Build()
    {
        if (highestDimension != mesh.Dimension)
        {
            throw new InputException(
                $"{mesh.Name} does not match the domain, which is {mesh.Dimension}D: its elements are at most "
                + $"{highestDimension}D." + (highestDimension > mesh.Dimension ? ""
                    : $" Mesh with 'gmsh -{mesh.Dimension}'. Where there are physical groups, the body needs one "
                        + "too."));
        }

        Vec3 PointOf(long tag) => tagToPoint.TryGetValue(tag, out Vec3 point)
            ? (mesh.Dimension == 2 ? point.With(2, 0) : point)
            : throw new InputException($"{mesh.Name} is damaged: an element uses node {tag}, which is not listed.");

        // Format 2.2 repeats a cell for each physical group that it is in.
        Dictionary<long, int> tagToNode = [];
        foreach ((CellKind kind, long[] tags) in cells.DistinctBy(cell => string.Join(' ', cell.Nodes)))
        {
            int[] nodes = new int[kind.Nodes.Length];
            foreach ((int i, int corner) in kind.Corners.Index())
            {
                if (tagToNode.TryAdd(tags[i], mesh.Points.Count))
                    mesh.Points.Add(PointOf(tags[i]));
                nodes[corner] = tagToNode[tags[i]];
            }

            mesh.Cells.Add(mesh.Complete(kind, nodes, node =>
            {
                int given = Array.IndexOf(kind.GmshOrder, node);
                if (given < tags.Length)
                    return PointOf(tags[given]);
                mesh.AddedNodes.Add(mesh.Points.Count);
                return mesh.BlendedPlace(kind, nodes, node);
            }));
        }

        double rise = tagToNode.Keys.Max(tag => tagToPoint[tag].Z) - tagToNode.Keys.Min(tag => tagToPoint[tag].Z);
        if (mesh.Dimension == 2 && rise > 1e-6 * mesh.Bounds.Size.MaxAbs)
            throw new InputException($"{mesh.Name} does not match the domain: it is not in a plane of constant z.");
        foreach ((long[] corners, int[] groups) in faces.Where(face => face.Corners.All(tagToNode.ContainsKey)))
        {
            foreach (string name in groups.Select(groupToName.GetValueOrDefault).OfType<string>())
            {
                mesh.Groups.TryAdd(name, []);
                mesh.Groups[name].Add(FaceKey.Of(corners.Select(tag => tagToNode[tag])));
            }
        }
    }
}
