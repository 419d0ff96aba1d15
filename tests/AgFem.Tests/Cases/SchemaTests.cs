using System.Text.Json.Nodes;
using AgFem.Cases;

namespace AgFem.Tests.Cases;

/// <summary>Holds docs/case.schema.json against the reader, which notes the keys and choices that it accepts.</summary>
public class SchemaTests
{
    private const string Solids = """
        format = 1
        domain = "box + ball + egg + rod + ring + (half & hull) + prism + level + step + stl"
        grid = { cells = [4, 4, 4] }
        adapt = { tolerance = 0.1, goals = ["peak"] }
        solver = { type = "auto", assembly = "auto" }
        physics = { type = "elasticity", young = 1, poisson_ratio = 0, model = "plane-stress" }
        refine = [{ near = [0, 0, 0], size = 1 }]
        region = [{ in = "step.solid1", young = 2, temperature = { case = "nafems-t4.toml" } }]
        boundary = [{ on = ["box"], displacement = { x = 0 } }, { on = "rod", spring = { normal = 1 } }]
        analysis = { type = "modes" }
        parameters = { width = 2 }
        output = { vtu = false }

        [space]
        basis = "trunk"
        cut = "curved"
        quadrature = "subdivided"
        roots = "auto"
        aggregation = "none"
        boxes = "active"

        [shapes]
        box = { type = "box", min = [0, 0, 0], max = [1, 1, 1], rotate = { axis = [0, 0, 1], degrees = 5 } }
        ball = { type = "ball", center = [0, 0, 0], radius = "sqrt(2)" }
        egg = { type = "ellipsoid", center = [0, 0, 0], radii = [1, 2, 3] }
        rod = { type = "cylinder", from = [0, 0, 0], to = [0, 0, 1], radius = 1 }
        ring = { type = "torus", center = [0, 0, 0], axis = [0, 0, 1], major = 2, minor = 1 }
        half = { type = "halfspace", point = [0, 0, 0], normal = [0, 0, 1] }
        hull = { type = "hull", points = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]] }
        outline = { type = "polygon", points = [[0, 0], [1, 0], [0, 1]] }
        prism = { type = "extrusion", profile = "outline", z = [0, 1] }
        level = { type = "implicit", expression = "x^2 + y^2 + z^2 - 1" }
        step = { type = "cad", file = "bracket.step", deflection = 1 }
        stl = { type = "mesh", file = "bracket.stl" }
        """;

    private const string Heat = """
        shapes.disk = { type = "ball", center = [0, 0], radius = 1 }
        physics = { type = "poisson" }
        analysis = { type = "static" }
        boundary = [{ on = "all", convection = { coefficient = 1, ambient = "x" } }]
        """;

    private static readonly string SchemaPath = Path.Join(Workspace.Repository, "docs", "case.schema.json");
    private static readonly JsonNode Schema = JsonNode.Parse(File.ReadAllText(SchemaPath));

    [Test]
    public void Schema_HasTheKeysAndChoicesOfTheReader_AndNoOthers()
    {
        HashSet<JsonNode> met = [];
        using (Assert.EnterMultipleScope())
        {
            foreach (string text in new[] { Solids, Heat, Heat.Replace("\"static\"", "\"transient\", end = 1") })
            {
                CaseTable root = TomlTree.Parse(text);
                ProblemReader.Read(root, Workspace.Example(""));
                Compare(root, [Schema], met);
            }

            Assert.That(
                Descendants(Schema).Where(node => node["enum"] is not null || node["properties"] is not null)
                    .Except(met).Select(node => node.GetPath()),
                Is.Empty,
                "The cases of this test must use every table and every choice of the schema.");
        }
    }

    [Test]
    public void Validator_PassesTheExamples_AndFailsSlips()
    {
        using var workspace = new Workspace();
        string[] slips =
            [Heat.Replace("radius", "raduis"), Heat.Replace("poisson", "heat"), Heat.Replace("[0, 0]", "0")];
        string[] cases =
        [
            .. Directory.GetFiles(Workspace.Example(""), "*.toml"),
            .. slips.Prepend(Heat).Prepend(Solids).Select((text, i) => workspace.Write($"{i}.toml", text)),
        ];
        const string Script = """
            import json, jsonschema, sys, tomllib
            schema = json.load(open(sys.argv[1]))
            jsonschema.Draft7Validator.check_schema(schema)
            for case in sys.argv[2:]:
                if not jsonschema.Draft7Validator(schema).is_valid(tomllib.load(open(case, "rb"))):
                    print(case)
            """;
        (int code, string output, string error) =
            workspace.Run("/usr/bin/python3", ["-c", Script, SchemaPath, .. cases]);
        Assert.That(code, Is.Zero, error);
        Assert.That(output.Split('\n', StringSplitOptions.RemoveEmptyEntries), Is.EqualTo(cases[^slips.Length..]));
    }

    private static IEnumerable<JsonNode> Descendants(JsonNode node) => node switch
    {
        JsonObject table => table.SelectMany(entry => Descendants(entry.Value)).Prepend(table),
        JsonArray list => list.SelectMany(Descendants),
        _ => [],
    };

    /// <summary>The forms that a schema allows, with references followed.</summary>
    private static IEnumerable<JsonNode> Forms(JsonNode schema) =>
        schema is not JsonObject ? []
        : schema["$ref"] is { } link ? Forms(Schema["definitions"][((string)link).Split('/')[^1]])
        : (schema["oneOf"] ?? schema["anyOf"] ?? schema["allOf"]) is JsonArray forms ? forms.SelectMany(Forms)
        : [schema];

    private static IEnumerable<string> Choices(JsonNode form) => form["enum"]?.AsArray().GetValues<string>() ?? [];

    private static void Compare(CaseValue value, IEnumerable<JsonNode> schemas, HashSet<JsonNode> met)
    {
        JsonNode[] forms = [.. schemas.SelectMany(Forms)];
        if (value is CaseList list)
        {
            list.Items.ForEach(item => Compare(item, forms.Select(form => form["items"]), met));
        }
        else if (value is CaseTable table)
        {
            // Of several kinds of table, its type tells which one this is.
            JsonNode[] kinds =
                [.. forms.Where(form => (form["properties"] ?? form["additionalProperties"]) is not null)];
            JsonNode kind = kinds.Single(
                form => kinds.Length == 1 || Choices(form["properties"]["type"]).Contains(table["type"].Text("")));
            met.Add(kind);
            Assert.That(
                kind["properties"]?.AsObject().Select(entry => entry.Key) ?? [],
                Is.EquivalentTo(table.Accepted ?? []),
                table.Key);
            foreach ((string key, CaseValue child) in table.Entries)
            {
                JsonNode Of(JsonNode form) => form["properties"]?[key] ?? form["additionalProperties"];
                Compare(child, key == "type" ? kinds.Select(Of) : [Of(kind)], met);
            }
        }
        else
        {
            met.UnionWith(forms.Where(form => form["enum"] is not null));
            Assert.That(forms.SelectMany(Choices), Is.EquivalentTo(value.Accepted ?? []), value.Key);
        }
    }
}
