using System.Buffers.Text;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using AgFem.Numerics;
using AgFem.Text;

namespace AgFem.Geometry;

/// <summary>Reads the polygons of a PLY file: text, or binary in either byte order, with any properties.</summary>
internal sealed class PlyReader(byte[] bytes, Soup soup)
{
    public const string PointCloud = "has points but no faces. Make a closed surface of them first.";

    private const int LongestHeader = 1 << 20;

    private readonly List<(string Name, int Count, List<Property> Properties)> elements = [];
    private readonly List<Vec3> vertices = [];

    // Each polygon as its count of corners and then those. They may come before their vertices.
    private readonly List<int> polygons = [];
    private bool isBigEndian;
    private int next;

    public void Read()
    {
        ReadHeader();
        foreach ((string name, int count, List<Property> properties) in elements)
        {
            if (name == "vertex" && "xyz".Any(axis => !properties.Exists(p => p.Name == $"{axis}" && !p.IsList)))
                throw soup.Error("has vertices without x, y and z.");
            if (name == "tristrips" && count > 0)
                throw soup.Error("has triangle strips, which are not read. Export it with faces.");
            if (name is "vertex" or "face" && count > (name == "face" ? 1 : 3) * PartFile.MostTriangles)
                throw soup.File.TooManyTriangles();
            for (int i = 0; i < count && properties.Count > 0; i++)
                ReadRecord(name, properties);
        }

        if (polygons.Count == 0 && vertices.Count > 0)
            throw soup.Error(PointCloud);
        List<Vec3> corners = [];
        for (int at = 0, solid = soup.File.SolidNamed(""); at < polygons.Count; at += corners.Count + 1)
        {
            corners.Clear();
            foreach (int index in CollectionsMarshal.AsSpan(polygons).Slice(at + 1, polygons[at]))
            {
                corners.Add(index < vertices.Count
                    ? vertices[index]
                    : throw soup.Error($"is damaged: a face uses vertex {index}, and there are {vertices.Count}."));
            }

            soup.Add(corners, solid);
        }
    }

    private void ReadHeader()
    {
        int end = bytes.AsSpan(0, Math.Min(bytes.Length, LongestHeader)).IndexOf("end_header"u8);
        string[] lines = Encoding.Latin1.GetString(bytes, 0, Math.Max(end, 0)).ToLowerInvariant().Split('\n', '\r');
        if (end < 0 || !lines[0].Trim().EndsWith("ply", StringComparison.Ordinal))
            throw soup.Error("is truncated, or is no PLY file: it has no whole header. Copy or export it again.");

        // Binary data may itself start with a line feed, so the header's own kind of line end is all that is skipped.
        next = end + "end_header".Length;
        next += bytes.AsSpan(next).IndexOfAnyExcept((byte)' ') is >= 0 and int blanks ? blanks : 0;
        next = Math.Min(next + (bytes.AsSpan(next).StartsWith("\r\n"u8) ? 2 : 1), bytes.Length);
        foreach (string line in lines)
        {
            switch (line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
            {
                case ["format", "ascii" or "binary_little_endian" or "binary_big_endian", ..] words:
                    (soup.File.IsText, isBigEndian) = (words[1] == "ascii", words[1] == "binary_big_endian");
                    break;
                case ["element", string name, string text]
                    when int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int count):
                    elements.Add((name, count, []));
                    break;
                case ["property", "list", string count, string type, string name] when elements.Count > 0:
                    elements[^1].Properties.Add(new Property(name, TypeOf(type), TypeOf(count)));
                    break;
                case ["property", string type, string name] when elements.Count > 0:
                    elements[^1].Properties.Add(new Property(name, TypeOf(type), null));
                    break;
                case ["format" or "element" or "property", ..]:
                    throw soup.Error($"has a header line that cannot be read: {Names.Quote(line)}.");
            }
        }
    }

    private TypeCode TypeOf(string name) => name switch
    {
        "char" or "int8" => TypeCode.SByte,
        "uchar" or "uint8" => TypeCode.Byte,
        "short" or "int16" => TypeCode.Int16,
        "ushort" or "uint16" => TypeCode.UInt16,
        "int" or "int32" => TypeCode.Int32,
        "uint" or "uint32" => TypeCode.UInt32,
        "int64" or "uint64" => TypeCode.Int64,
        "float" or "float32" => TypeCode.Single,
        "double" or "float64" => TypeCode.Double,
        _ => throw soup.Error($"has a property of the unknown type {Names.Quote(name)}."),
    };

    private void ReadRecord(string element, List<Property> properties)
    {
        Vec3 vertex = default;
        foreach (Property property in properties)
        {
            if (property.CountType is not { } countType)
            {
                double value = Number(property.Type);
                vertex = property.Name is "x" or "y" or "z" ? vertex.With(property.Name[0] - 'x', value) : vertex;
                continue;
            }

            int count = Index(countType);
            bool isPolygon = element == "face" && property.Name is "vertex_indices" or "vertex_index";
            if (isPolygon)
                polygons.Add(count);
            for (int i = 0; i < count; i++)
            {
                if (isPolygon)
                    polygons.Add(Index(property.Type));
                else
                    Number(property.Type);
            }
        }

        if (element == "vertex")
            vertices.Add(Soup.IsUsable(vertex) ? vertex : throw Damaged("a coordinate is huge or not a number"));
    }

    private int Index(TypeCode type) => Number(type) is >= 0 and <= int.MaxValue and double value && value % 1 == 0
        ? (int)value
        : throw Damaged("a count or an index is negative or no whole number");

    private double Number(TypeCode type) => soup.File.IsText ? TextNumber() : type switch
    {
        TypeCode.SByte => Binary<sbyte>(1),
        TypeCode.Byte => Binary<byte>(1),
        TypeCode.Int16 => Binary<short>(2),
        TypeCode.UInt16 => Binary<ushort>(2),
        TypeCode.Int32 => Binary<int>(4),
        TypeCode.UInt32 => Binary<uint>(4),
        TypeCode.Int64 => Binary<long>(8),
        TypeCode.Single => (double)Binary<float>(4),
        _ => Binary<double>(8),
    };

    private T Binary<T>(int size)
        where T : unmanaged
    {
        if (bytes.Length - next < size)
            throw Truncated();
        Span<byte> value = stackalloc byte[size];
        bytes.AsSpan(next, size).CopyTo(value);
        next += size;
        if (isBigEndian == BitConverter.IsLittleEndian)
            value.Reverse();
        return MemoryMarshal.Read<T>(value);
    }

    private double TextNumber()
    {
        int start = bytes.AsSpan(next).IndexOfAnyExceptInRange((byte)0, (byte)' ');
        ReadOnlySpan<byte> word = start < 0 ? throw Truncated() : bytes.AsSpan(next + start);
        word = word.IndexOfAnyInRange((byte)0, (byte)' ') is >= 0 and int end ? word[..end] : word;
        next += start + word.Length;
        return Utf8Parser.TryParse(word, out double value, out int used) && used == word.Length
            ? value
            : throw Damaged($"{Names.Quote(TextDecoder.Decode(word[..Math.Min(word.Length, 256)]))} is no number");
    }

    private InputException Truncated() => soup.Error(
        $"is truncated: it ends at byte {bytes.Length}, short of what its header says. Copy or export it again.");

    private InputException Damaged(string cause) => soup.Error(soup.File.IsText
        ? $"cannot be read on line {1 + bytes.AsSpan(0, next).Count((byte)'\n')}: {cause}."
        : $"is damaged before byte {next}: {cause}.");

    private sealed record Property(string Name, TypeCode Type, TypeCode? CountType)
    {
        public bool IsList => CountType is not null;
    }
}
