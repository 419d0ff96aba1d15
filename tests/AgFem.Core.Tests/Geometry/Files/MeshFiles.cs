using System.IO.Compression;
using System.Text;
using AgFem.Numerics;

namespace AgFem.Core.Tests.Geometry;

/// <summary>Writes the content of OBJ, PLY and 3MF files.</summary>
internal static class MeshFiles
{
    /// <summary>An L of area 3 and height 0.1, whose end faces cannot be seen whole from their first corner.</summary>
    public static (Vec3[] Vertices, int[][] Polygons) Ell { get; } = (
        [
            .. from z in new[] { 0, 0.1 }
               from p in new (int X, int Y)[] { (2, 0), (2, 1), (1, 1), (1, 2), (0, 2), (0, 0) }
               select new Vec3(p.X, p.Y, z),
        ],
        [
            [0, 5, 4, 3, 2, 1], [6, 7, 8, 9, 10, 11],
            .. Enumerable.Range(0, 6).Select(i => new[] { i, (i + 1) % 6, ((i + 1) % 6) + 6, i + 6 }),
        ]);

    public static string Obj(Func<int, string> corner) =>
        string.Concat(Ell.Vertices.Select(v => $"v {v.X} {v.Y} {v.Z}\n"))
        + string.Concat(Ell.Polygons.Select(polygon => $"f {string.Join(' ', polygon.Select(corner))}\n"));

    /// <summary>With a colour between the coordinates, and a list after each face's corners.</summary>
    public static byte[] Ply(string format, string lineEnd = "\n")
    {
        List<byte> bytes = [.. Encoding.ASCII.GetBytes($"""
            ply
            format {format} 1.0
            comment made for a test
            element vertex 12
            property double z
            property uchar red
            property float x
            property short y
            element face 8
            property list uchar int vertex_indices
            property list uchar float texcoord
            end_header

            """.ReplaceLineEndings(lineEnd))];
        void Add(double value, byte[] little) => bytes.AddRange(
            format == "ascii" ? Encoding.ASCII.GetBytes($"{value}{lineEnd}")
            : format == "binary_big_endian" ? Enumerable.Reverse(little) : little);
        foreach (Vec3 v in Ell.Vertices)
        {
            Add(v.Z, BitConverter.GetBytes(v.Z));
            Add(10, [10]);
            Add(v.X, BitConverter.GetBytes((float)v.X));
            Add(v.Y, BitConverter.GetBytes((short)v.Y));
        }

        foreach (int[] polygon in Ell.Polygons)
        {
            Add(polygon.Length, [(byte)polygon.Length]);
            Array.ForEach(polygon, corner => Add(corner, BitConverter.GetBytes(corner)));
            Add(1, [1]);
            Add(0.5, BitConverter.GetBytes(0.5f));
        }

        return [.. bytes];
    }

    public static string Object(int id, Vec3[][] triangles, string attributes = "") =>
        $"<object id=\"{id}\" {attributes}><mesh><vertices>"
        + string.Concat(triangles.SelectMany(t => t).Select(v => $"<vertex x=\"{v.X}\" y=\"{v.Y}\" z=\"{v.Z}\"/>"))
        + "</vertices><triangles>"
        + string.Concat(triangles.Select((_, t) => $"<triangle v1='{3 * t}' v2='{(3 * t) + 1}' v3='{(3 * t) + 2}'/>"))
        + "</triangles></mesh></object>";

    public static string Model(string resources, string items, string unit = "millimeter") => $"""
        <?xml version="1.0" encoding="UTF-8"?>
        <model unit="{unit}" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02"
          xmlns:p="http://schemas.microsoft.com/3dmanufacturing/production/2015/06">
        <resources>{resources}</resources><build>{items}</build></model>
        """;

    public static byte[] ThreeMf(string model, params (string Name, string Text)[] more) =>
        Zip([("3D/3dmodel.model", model), .. more]);

    public static byte[] Zip((string Name, string Text)[] entries, CompressionLevel level = CompressionLevel.Optimal)
    {
        using var stream = new MemoryStream();
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            foreach ((string name, string text) in entries)
            {
                ZipArchiveEntry entry = archive.CreateEntry(name, level);
                entry.LastWriteTime = DateTimeOffset.UnixEpoch.AddYears(30);
                using var writer = new StreamWriter(entry.Open());
                writer.Write(text);
            }
        }

        return stream.ToArray();
    }
}
