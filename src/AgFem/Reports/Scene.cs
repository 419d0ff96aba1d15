using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace AgFem.Reports;

/// <summary>A skin and its fields as viewer.js reads them: arrays in base 64, and reals as 16-bit levels.</summary>
internal sealed class Scene
{
    private readonly Skin skin;
    private readonly JsonObject fields = [];

    public Scene(Skin skin)
    {
        this.skin = skin;
        Json = new JsonObject
        {
            ["points"] = new JsonArray([.. Enumerable.Range(0, 3).Select(axis => Levels(i => skin.Points[i][axis]))]),
            ["triangles"] = Packed(skin.Corners),
            ["cells"] = Packed(skin.Cells),
            ["entries"] = Packed(skin.Entries),
            ["outline"] = Packed(skin.Outline),
            ["faces"] = Packed(skin.Faces),
            ["thinned"] = skin.IsThinned,
            ["fields"] = fields,
        };
    }

    public JsonObject Json { get; }

    public void Add(string name, Func<int, double> valueAtPoint) => fields[name] = Levels(valueAtPoint);

    public static JsonObject Levels(int count, Func<int, double> valueAtPoint)
    {
        double[] values = new double[count];
        double min = double.MaxValue, max = double.MinValue;
        for (int i = 0; i < values.Length; i++)
        {
            if (double.IsFinite(values[i] = valueAtPoint(i)))
                (min, max) = (Math.Min(min, values[i]), Math.Max(max, values[i]));
        }

        ushort[] levels = new ushort[max > min ? values.Length : 0];
        for (int i = 0; i < levels.Length; i++)
            levels[i] = (ushort)(((values[i] - min) / (max - min) * ushort.MaxValue) + 0.5);
        string packed = Base64Url.EncodeToString(MemoryMarshal.AsBytes(levels.AsSpan()));
        return new JsonObject { ["min"] = min, ["max"] = max, ["levels"] = packed };
    }

    private static string Packed(List<int> values) =>
        Base64Url.EncodeToString(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(values)));

    private JsonObject Levels(Func<int, double> valueAtPoint) => Levels(skin.Points.Count, valueAtPoint);
}
