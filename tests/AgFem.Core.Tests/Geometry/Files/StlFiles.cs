using System.Text;
using AgFem.Numerics;

namespace AgFem.Core.Tests.Geometry;

/// <summary>Writes triangles as the content of STL files. The stored normals are zero.</summary>
internal static class StlFiles
{
    public static string Text(Vec3[][] triangles, string name = "part", string format = "R")
    {
        var text = new StringBuilder($"solid {name}\n");
        foreach (Vec3[] triangle in triangles)
        {
            text.Append("  facet normal 0 0 0\n    outer loop\n");
            foreach (Vec3 vertex in triangle)
                text.Append("      vertex ").AppendJoin(
                    ' ', vertex.ToArray(3).Select(x => x.ToString(format, null))).Append('\n');
            text.Append("    endloop\n  endfacet\n");
        }

        return text.Append("endsolid ").Append(name).Append('\n').ToString();
    }

    public static Shape ShapeOf(Vec3[][] triangles) => ShapeOf(Text(triangles));

    public static Shape ShapeOf(string text)
    {
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllText(path, text);
            return Shape.Stl(path);
        }
        finally
        {
            File.Delete(path);
        }
    }

    public static byte[] Binary(Vec3[][] triangles, string header = "")
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(Encoding.ASCII.GetBytes(header.PadRight(80)));
        writer.Write(triangles.Length);
        foreach (Vec3[] triangle in triangles)
        {
            foreach (double coordinate in triangle.Prepend(default).SelectMany(vertex => vertex.ToArray(3)))
                writer.Write((float)coordinate);
            writer.Write((short)0);
        }

        return stream.ToArray();
    }
}
