namespace AgFem.Geometry;

/// <summary>What a reader makes of a part's file, whatever its format.</summary>
/// <param name="kind">What messages call the format, such as "STL".</param>
/// <param name="name">The file's path.</param>
internal sealed class PartFile(string kind, string name)
{
    public const int MostTriangles = 10_000_000;
    public const int MostShells = 100_000;
    public const int WorkingBytesPerTriangle = 400;

    private readonly Dictionary<string, int> nameToSolid = [];
    private int triangles;

    public string Kind { get; } = kind;

    public string Name { get; } = name;

    /// <summary>Each is repaired by itself, and the part is their union. STL, OBJ and PLY files have one.</summary>
    public List<Soup> Bodies { get; } = [];

    public List<string> SolidNames { get; } = [];

    public RepairLog Repairs { get; } = new();

    /// <summary>For each face of a CAD file, the first of the faces that one round surface was split into.</summary>
    public int[] Wholes { get; init; } = [];

    public bool IsText { get; set; }

    /// <summary>Whether the text stops without its closing keyword.</summary>
    public bool EndsEarly { get; set; }

    public Soup NewBody()
    {
        Bodies.Add(new Soup(this));
        return Bodies[^1];
    }

    /// <summary>The index of the solid with this name. Blocks that repeat a name are one solid.</summary>
    public int SolidNamed(string solid)
    {
        if (nameToSolid.TryAdd(solid, SolidNames.Count))
            SolidNames.Add(solid);
        return nameToSolid[solid];
    }

    public void CountTriangle()
    {
        if (++triangles > MostTriangles)
            throw TooManyTriangles();
    }

    public InputException TooManyTriangles() =>
        Error($"has more than {MostTriangles} triangles, which is the limit. Export it more coarsely.");

    /// <summary>An error whose sentence starts with the file's name.</summary>
    public InputException Error(string predicate) => new($"The {Kind} file '{Name}' {predicate}");
}
