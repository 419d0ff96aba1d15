using System.Buffers;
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
        double[] rented = ArrayPool<double>.Shared.Rent(count);
        Span<double> values = rented.AsSpan(0, count);
        double min = double.MaxValue, max = double.MinValue;
        for (int i = 0; i < values.Length; i++)
        {
            if (double.IsFinite(values[i] = valueAtPoint(i)))
                (min, max) = (double.MinNative(min, values[i]), double.MaxNative(max, values[i]));
        }

        // A level takes less room than its value, and is written over those that have been read.
        Span<ushort> levels = MemoryMarshal.Cast<double, ushort>(values)[..(max > min ? count : 0)];
        for (int i = 0; i < levels.Length; i++)
            levels[i] = (ushort)(((values[i] - min) / (max - min) * ushort.MaxValue) + 0.5);
        string packed = Base64Url.EncodeToString(MemoryMarshal.AsBytes(levels));
        ArrayPool<double>.Shared.Return(rented);
        return new JsonObject { ["min"] = min, ["max"] = max, ["levels"] = packed };
    }

    private static string Packed(List<int> values) =>
        Base64Url.EncodeToString(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(values)));

    private JsonObject Levels(Func<int, double> valueAtPoint) => Levels(skin.Points.Count, valueAtPoint);
}
