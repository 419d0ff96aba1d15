using System.Buffers.Binary;
using System.Text;
using AgFem.Numerics;
using AgFem.Text;

namespace AgFem.Geometry;

/// <summary>Tells binary STL from text by its content, since binary headers often start with "solid" too.</summary>
internal static class StlReader
{
    private const int HeaderBytes = 84;
    private const int RecordBytes = 50;

    /// <summary>Whether the length is the one that a binary header announces.</summary>
    public static bool HasBinaryLength(ReadOnlySpan<byte> bytes) =>
        Declared(bytes) is >= 0 and long count && HeaderBytes + (count * RecordBytes) == bytes.Length;

    public static void Read(ReadOnlySpan<byte> bytes, Soup soup)
    {
        ReadOnlySpan<byte> start = bytes[..Math.Min(bytes.Length, 1024)];
        if (HasBinaryLength(bytes) || !IsText(start))
            ReadBinary(bytes, Declared(bytes), soup);
        else if (TextDecoder.WideEncodingOf(start) is { } encoding)
            new TextStlReader(Encoding.UTF8.GetBytes(encoding.GetString(bytes)), soup).Read();
        else
            new TextStlReader(bytes, soup).Read();
    }

    private static long Declared(ReadOnlySpan<byte> bytes) =>
        bytes.Length < HeaderBytes ? -1 : BinaryPrimitives.ReadUInt32LittleEndian(bytes[80..]);

    private static bool IsText(ReadOnlySpan<byte> start) =>
        !TextDecoder.Decode(start).Any(c => c < ' ' && !char.IsWhiteSpace(c));

    private static void ReadBinary(ReadOnlySpan<byte> bytes, long declared, Soup soup)
    {
        if (bytes is [0x1F, 0x8B, 8, ..])
            throw soup.Error("is a compressed archive. Unpack it, or export the part as STL.");
        if (declared < 0)
            throw soup.Error($"is truncated: it has {bytes.Length} bytes, and a binary STL's header alone takes 84.");

        (int present, int spare) = Math.DivRem(bytes.Length - HeaderBytes, RecordBytes);
        if (present < declared)
        {
            throw soup.Error(
                $"is truncated, or is no STL file: its header announces {declared} triangles, but it ends at byte "
                + $"{bytes.Length}, after {present}. Copy or export it again.");
        }

        // Exporters that stream their output leave the count at zero.
        int count = spare == 0 || declared == 0 ? present : (int)declared;
        if (count != declared)
            soup.File.Repairs.Add(
                $"Read {RepairLog.Count(count, "triangle")}, although the header announces {declared}.");
        else if (spare > 0)
            soup.File.Repairs.Add(
                $"Ignored {bytes.Length - HeaderBytes - (count * RecordBytes)} bytes after the last triangle.");
        if (count > PartFile.MostTriangles)
            throw soup.File.TooManyTriangles();
        InputFile.RequireMemory((double)PartFile.WorkingBytesPerTriangle * count, $"An STL file of {count} triangles");

        int solid = soup.File.SolidNamed("");
        soup.Facets.Capacity = count;
        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<byte> record = bytes[(HeaderBytes + (i * RecordBytes))..];
            Vec3 a = Vertex(record[12..]), b = Vertex(record[24..]), c = Vertex(record[36..]);
            if (!Soup.IsUsable(a) || !Soup.IsUsable(b) || !Soup.IsUsable(c))
                throw soup.Error($"is damaged: triangle {i + 1} has a coordinate that is huge or not a number.");
            soup.Add(a, b, c, solid);
        }
    }

    private static Vec3 Vertex(ReadOnlySpan<byte> bytes) => new(
        BinaryPrimitives.ReadSingleLittleEndian(bytes),
        BinaryPrimitives.ReadSingleLittleEndian(bytes[4..]),
        BinaryPrimitives.ReadSingleLittleEndian(bytes[8..]));
}
