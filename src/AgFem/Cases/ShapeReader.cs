using AgFem.Text;

namespace AgFem.Cases;

/// <summary>Builds the shapes of a case, each once, and combines them into its domain.</summary>
internal sealed class ShapeReader
{
    private static readonly (string Name, string[] Keys)[] Types =
    [
        ("box", ["min", "max"]),
        ("ball", ["center", "radius"]),
        ("ellipsoid", ["center", "radii"]),
        ("cylinder", ["from", "to", "radius", "radii"]),
        ("torus", ["center", "axis", "major", "minor"]),
        ("halfspace", ["point", "normal"]),
        ("polygon", ["points"]),
        ("hull", ["points"]),
        ("extrusion", ["profile", "z"]),
        ("implicit", ["expression"]),
        ("cad", ["file", "unit", "deflection", "fill_holes"]),
        ("mesh", ["file", "unit", "fill_holes"]),
        ("stl", ["file", "unit", "fill_holes"]),
    ];

    private readonly CaseTable root, shapes;
    private readonly string folder;
    private readonly Dictionary<CaseTable, (Shape Shape, int Uses)> built = [];
    private readonly Dictionary<string, Shape> solidOf = [];
    private readonly HashSet<CaseTable> profiles = [];
    private readonly List<string> notes = [];
    private bool isInProfile;
    private int uses, dimension;

    public ShapeReader(CaseTable root, string folder)
    {
        (this.root, this.folder) = (root, folder);
        shapes = root.Required("shapes", "at least one shape under [shapes]").Table();
        if (shapes.Entries.Count == 0)
            throw shapes.Error(
                "There is no shape. Add one, such as disk = { type = \"ball\", center = [0, 0], radius = 1 }.");
        foreach ((string name, CaseValue shape) in shapes.Entries)
        {
            if (name.Length > Limits.NameLength)
                throw shape.Error($"A shape's name may have {Limits.NameLength} characters at most.");
            string type = TypeOf(shape.Table());
            shape.Table().Allowing(
                ["type", .. Types.First(known => known.Name == type).Keys, "scale", "rotate", "translate"]);
        }

        // The name of a solid may follow that of its file's shape.
        LongestName = shapes.Entries.Max(shape => shape.Key.Length + (IsFile(shape.Value) ? Limits.NameLength + 1 : 0));
    }

    public int LongestName { get; }

    public IEnumerable<string> ShapeNames => shapes.Entries.Keys.Concat(
        from shape in shapes.Entries
        where built.ContainsKey(shape.Value.Table())
        from solid in built[shape.Value.Table()].Shape.Solids
        select $"{shape.Key}.{solid}");

    public IEnumerable<string> Notes => notes.Distinct();

    public void Note(string sentence) => notes.Add(sentence);

    public CaseException Error(string name, string message) => shapes[name]!.Error(message);

    /// <summary>The shape of an expression such as "plate - hole".</summary>
    public Shape Combination(CaseValue expression) => new CsgParser(expression, this).Parse();

    public Shape Domain()
    {
        if (root["domain"] is { } domain)
            return Combination(domain);

        string[] solids = [.. shapes.Entries.Keys];
        if (solids.Where(name => TypeOf(shapes[name]!.Table()) == "extrusion").ToArray() is [var extrusion])
        {
            Find(extrusion, shapes);
            solids = [.. solids.Where(name => !profiles.Contains(shapes[name]!))];
        }

        return solids.Length == 1
            ? Find(solids[0], shapes)!
            : throw new CaseException(
                shapes.Line,
                "domain",
                $"There are several shapes, so say how they combine: domain = \"{solids[0]} - {solids[1]}\" above the "
                + "first [table].");
    }

    /// <summary>The shape of a name that an expression uses, or null when there is none.</summary>
    public Shape? Find(string name, CaseValue user)
    {
        int index = shapes.Entries.IndexOf(name);
        if (index < 0)
            return FindSolid(name, user);
        (name, CaseValue value) = shapes.Entries.GetAt(index);
        CaseTable table = value.Table();
        if (isInProfile && TypeOf(table) == "extrusion")
            throw user.Error($"{Names.Quote(name)} is an extrusion. Make a profile of 2D shapes.");
        if (isInProfile)
            profiles.Add(table);

        int before = uses;
        if (!built.TryGetValue(table, out (Shape Shape, int Uses) known))
            built[table] = known =
                (table.Checked(() => Placed(Primitive(table), table).Named(name)), uses - before + 1);
        uses = before + known.Uses;
        return uses <= Limits.ShapeUses
            ? known.Shape
            : throw user.Error($"The domain has over {Limits.ShapeUses:N0} shapes, the limit.");
    }

    private static bool IsFile(CaseValue shape) => TypeOf(shape.Table()) is "cad" or "mesh" or "stl";

    private static string TypeOf(CaseTable shape)
    {
        if (shape["type"] is null)
            shape.Allowing(["type", "scale", "rotate", "translate", .. Types.SelectMany(type => type.Keys).Distinct()]);
        return shape.Required("type", "the kind of shape, such as \"box\"").Choice(
            [.. Types.Select(type => (type.Name, type.Name))]);
    }

    private static Shape Placed(Shape shape, CaseTable table)
    {
        if (table["scale"] is { } scale)
            shape = shape.Scaled([.. scale.OneOrMore().Select(factor => factor.Number())]);
        if (table["rotate"] is { } rotate)
        {
            shape = rotate.Checked(() => rotate is CaseTable turn
                ? Rotated(shape, turn.Allowing("axis", "degrees"))
                : shape.Rotated(rotate.Number()));
        }

        return table["translate"] is { } shift ? shape.Translated(shift.Point()) : shape;
    }

    private static Shape Rotated(Shape shape, CaseTable turn)
    {
        double degrees = turn.Required("degrees", "the angle").Number();
        return turn["axis"] is { } axis ? shape.Rotated(axis.Point(), degrees) : shape.Rotated(degrees);
    }

    private static int VectorLength(CaseValue? value) => value switch
    {
        CaseList { Items: [CaseList first, ..] } => VectorLength(first),
        CaseList { Items.Count: 2 or 3 } list => list.Items.Count,
        _ => 0,
    };

    /// <summary>One solid of a file, as in "part.core", or null when there is none.</summary>
    private Shape? FindSolid(string name, CaseValue user)
    {
        for (int dot = name.IndexOf('.'); dot >= 0; dot = name.IndexOf('.', dot + 1))
        {
            if (shapes.Entries.GetValueOrDefault(name[..dot]) is not { } file || !IsFile(file))
                continue;
            int before = uses;
            (Shape whole, string solid) = (Find(name[..dot], user)!, name[(dot + 1)..]);
            if (whole.Solids.Contains(solid, StringComparer.OrdinalIgnoreCase))
                return solidOf.GetValueOrDefault(name) ?? (solidOf[name] = user.Checked(() => whole.Solid(solid)));
            uses = before;
        }

        return null;
    }

    private Shape Primitive(CaseTable table)
    {
        string type = TypeOf(table);
        CaseValue Key(string name) => table.Required(name, $"the {type}'s {name}");
        switch (type)
        {
            case "box":
                return Shape.Box(Key("min").Point(), Key("max").Point());
            case "ball":
                return Shape.Ball(Key("center").Point(), Key("radius").Number());
            case "ellipsoid":
                return Shape.Ellipsoid(Key("center").Point(), Key("radii").Point());
            case "cylinder" when table["radii"] is { } radii:
                return radii.Numbers() is [var atFrom, var atTo] && table["radius"] is null
                    ? Shape.Cone(Key("from").Point(), Key("to").Point(), atFrom, atTo)
                    : throw radii.Error("Give either radius, or radii = [at from, at to].");
            case "cylinder":
                return Shape.Cylinder(Key("from").Point(), Key("to").Point(), Key("radius").Number());
            case "torus":
                return Shape.Torus(
                    Key("center").Point(), Key("axis").Point(), Key("major").Number(), Key("minor").Number());
            case "halfspace":
                return Shape.HalfSpace(Key("point").Point(), Key("normal").Point());
            case "polygon":
                return Shape.Polygon(Key("points").Points());
            case "hull":
                return Shape.Hull(Key("points").Points());
            case "extrusion":
                return Key("z").Numbers() is [var from, var to]
                    ? Shape.Extrusion(Profile(Key("profile")), from, to)
                    : throw Key("z").Error("Give both ends: z = [from, to].");
            case "implicit":
                return Shape.Implicit(isInProfile ? 2 : ModelDimension(), Key("expression").Field());
            default:
                return Part(table, Key("file"), isCad: type == "cad");
        }
    }

    private Shape Part(CaseTable table, CaseValue file, bool isCad)
    {
        (string? unit, double? deflection) = (table["unit"]?.Text("a unit, such as mm"), table["deflection"]?.Number());
        (string path, bool fillHoles) = (CasePaths.Resolve(file, folder), table["fill_holes"]?.Boolean() ?? false);
        try
        {
            return isCad ? Shape.Cad(path, unit, deflection, fillHoles) : Shape.Mesh(path, fillHoles, unit);
        }
        catch (InputException error)
        {
            throw (table[error.Key ?? "file"] ?? file).Error(error.Message);
        }
    }

    private Shape Profile(CaseValue expression)
    {
        isInProfile = true;
        Shape profile = new CsgParser(expression, this).Parse();
        isInProfile = false;
        return profile;
    }

    /// <summary>A level set has no vector to give its dimension, so the rest of the case does.</summary>
    private int ModelDimension()
    {
        if (dimension > 0)
            return dimension;
        IEnumerable<CaseTable> tables =
            shapes.Entries.Values.Append(root["grid"]).Append(root["output"]).OfType<CaseTable>();
        dimension = tables.SelectMany(table => table.Entries.Values).Max(VectorLength);
        bool isSolid = shapes.Entries.Values.OfType<CaseTable>().Any(shape => TypeOf(shape) == "extrusion"
            || IsFile(shape) || (dimension == 0 && shape["expression"]?.Field().Expression!.Uses(2) == true));
        return dimension = isSolid ? 3 : Math.Max(dimension, 2);
    }
}
