using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using AgFem.Geometry;

namespace AgFem.Reports;

/// <summary>A skin and the fields on it, in the form that viewer.js reads: arrays in base 64, reals as 16-bit levels.</summary>
internal sealed class Scene
{
    private readonly JsonObject fields = [];

    public Scene(Skin skin) => Json = new JsonObject
    {
        ["points"] = new JsonArray([.. Enumerable.Range(0, 3).Select(axis => Levels([.. skin.Points.Select(p => p.Place[axis])]))]),
        ["triangles"] = Packed(skin.Triangles.SelectMany(t => (int[])[t.A, t.B, t.C])),
        ["cells"] = Packed(skin.Triangles.Select(t => t.Cell)),
        ["entries"] = Packed(skin.Triangles.Select(t => (short)t.Entry)),
        ["outline"] = Packed(skin.Outline.SelectMany(line => (int[])[line.A, line.B, line.Entry])),
        ["thinned"] = skin.IsThinned,
        ["fields"] = fields,
    };

    public JsonObject Json { get; }

    public static string Packed<T>(IEnumerable<T> values)
        where T : unmanaged => Base64Url.EncodeToString(MemoryMarshal.AsBytes(values.ToArray().AsSpan()));

    public void Add(string name, IEnumerable<double> values) => fields[name] = Levels([.. values]);

    /// <summary>Adds the components of a vector, as name + "x" to name + "z".</summary>
    public void Add(string name, Vec3[] vectors)
    {
        for (int axis = 0; axis < 3; axis++)
            Add(name + "xyz"[axis], vectors.Select(vector => vector[axis]));
    }

    private static JsonObject Levels(double[] values)
    {
        IEnumerable<double> finite = values.Where(double.IsFinite).DefaultIfEmpty();
        double min = finite.Min(), max = finite.Max(), scale = max > min ? ushort.MaxValue / (max - min) : 0;
        return new JsonObject
        {
            ["min"] = min,
            ["max"] = max,
            ["levels"] = scale == 0 ? "" : Packed(values.Select(value => (ushort)(((value - min) * scale) + 0.5))),
        };
    }
}
