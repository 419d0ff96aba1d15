using System.Buffers;
using System.Buffers.Text;
using System.Text;
using AgFem.Numerics;
using AgFem.Text;

namespace AgFem.Geometry;

/// <summary>Reads the polygons of a Wavefront OBJ file. Its objects name them or, if it has none, its groups.</summary>
internal sealed class ObjReader(Soup soup)
{
    private static readonly SearchValues<byte> WordEnds = SearchValues.Create(Blanks);

    private readonly List<Vec3> vertices = [], polygon = [];
    private string name = "";
    private bool hasObjects;
    private int lineNumber;

    private static ReadOnlySpan<byte> Blanks => " \t\f\v\x1A\0"u8;

    public void Read(ReadOnlySpan<byte> text)
    {
        soup.File.IsText = true;
        List<byte> continued = [];
        while (!text.IsEmpty)
        {
            int end = text.IndexOfAny((byte)'\n', (byte)'\r');
            ReadOnlySpan<byte> line = (end < 0 ? text : text[..end]).TrimEnd(Blanks);
            text = end < 0 ? [] : text[(end + (text[end..].StartsWith("\r\n"u8) ? 2 : 1))..];
            lineNumber++;
            if (line is [not (byte)'#', .., (byte)'\\'] && !text.IsEmpty)
            {
                continued.AddRange(line[..^1]);
                continued.Add((byte)' ');
                continue;
            }

            ReadLine(continued.Count == 0 ? line : [.. continued, .. line]);
            continued.Clear();
        }

        if (soup.Facets.Count == 0)
            throw soup.Error(vertices.Count > 0 ? PlyReader.PointCloud : "has no polygons, or is no OBJ file.");
    }

    private static ReadOnlySpan<byte> NextWord(scoped ref ReadOnlySpan<byte> line)
    {
        line = line.TrimStart(Blanks);
        int end = line.IndexOfAny(WordEnds) is >= 0 and int blank ? blank : line.Length;
        ReadOnlySpan<byte> word = line[..end];
        line = line[end..];
        return word is [(byte)'#', ..] ? [] : word;
    }

    private static string Shown(ReadOnlySpan<byte> word) =>
        word.IsEmpty ? "the end of the line" : Names.Quote(TextDecoder.Decode(word[..Math.Min(word.Length, 256)]));

    private void ReadLine(ReadOnlySpan<byte> line)
    {
        ReadOnlySpan<byte> keyword = NextWord(ref line);
        bool isObject = Ascii.EqualsIgnoreCase(keyword, "o"u8);
        if (Ascii.EqualsIgnoreCase(keyword, "v"u8))
        {
            vertices.Add(new Vec3(Coordinate(ref line), Coordinate(ref line), Coordinate(ref line)));
            if (!Soup.IsUsable(vertices[^1]))
                throw Error("a coordinate is huge or not a number.");
            if (vertices.Count > 3 * PartFile.MostTriangles)
                throw soup.File.TooManyTriangles();
        }
        else if (Ascii.EqualsIgnoreCase(keyword, "f"u8))
        {
            ReadPolygon(line);
        }
        else if (isObject || (!hasObjects && Ascii.EqualsIgnoreCase(keyword, "g"u8)))
        {
            (name, hasObjects) = (TextDecoder.Decode(line[..Math.Min(line.Length, 1024)]).Trim(), isObject);
        }
        else if (Ascii.EqualsIgnoreCase(keyword, "surf"u8))
        {
            throw Error("free-form surfaces are not read. Export the part as polygons, or as STEP.");
        }
    }

    private double Coordinate(ref ReadOnlySpan<byte> line)
    {
        ReadOnlySpan<byte> word = NextWord(ref line);
        string mend = word.Contains((byte)',') ? " Export with decimal points." : "";
        return Utf8Parser.TryParse(word, out double value, out int used) && used == word.Length
            ? value
            : throw Error($"expected a number, but found {Shown(word)}.{mend}");
    }

    /// <summary>A corner is vertex/texture/normal. Vertices count from 1, or back from the latest.</summary>
    private void ReadPolygon(ReadOnlySpan<byte> line)
    {
        polygon.Clear();
        for (ReadOnlySpan<byte> word; !(word = NextWord(ref line)).IsEmpty;)
        {
            if (!Utf8Parser.TryParse(word, out int index, out int used) || word[used..] is not ([] or [(byte)'/', ..]))
                throw Error($"expected the number of a vertex, but found {Shown(word)}.");
            if (index == 0 || Math.Abs((long)index) > vertices.Count)
                throw Error($"there is no vertex {index}, since {vertices.Count} come before it.");
            polygon.Add(vertices[index > 0 ? index - 1 : vertices.Count + index]);
        }

        soup.Add(polygon, soup.File.SolidNamed(name));
    }

    private InputException Error(string cause) => soup.Error($"cannot be read on line {lineNumber}: {cause}");
}
