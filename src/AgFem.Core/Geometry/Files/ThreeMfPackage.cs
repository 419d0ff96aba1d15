using System.IO.Compression;
using System.Xml;
using AgFem.Text;

namespace AgFem.Geometry;

/// <summary>The archive of a 3MF file. It refuses entries that are damaged, or that expand beyond reason.</summary>
internal sealed class ThreeMfPackage(ZipArchive archive, PartFile file)
{
    private const long MostBytes = 2_000_000_000;

    /// <summary>Meshes shrink about tenfold. An entry that shrank far more is only read if it is small.</summary>
    private const long MostShrinking = 200, SmallBytes = 50_000_000;

    private static readonly uint[] CrcTable = [.. Enumerable.Range(0, 256).Select(first => Enumerable.Range(0, 8)
        .Aggregate((uint)first, (crc, _) => (crc >> 1) ^ ((crc & 1) * 0xEDB88320)))];

    private readonly Dictionary<string, ZipArchiveEntry> entries =
        archive.Entries.DistinctBy(entry => KeyOf(entry.FullName)).ToDictionary(entry => KeyOf(entry.FullName));

    private long expanded;

    /// <summary>The form of a part's name in which all its spellings agree.</summary>
    public static string KeyOf(string name) =>
        Uri.UnescapeDataString(name).Replace('\\', '/').TrimStart('/').ToLowerInvariant();

    public bool Has(string name) => entries.ContainsKey(KeyOf(name));

    /// <summary>Visits the start of each element of an entry, with a reader on it.</summary>
    public void ReadElements(string name, Action<XmlReader> visit)
    {
        try
        {
            using var xml = XmlReader.Create(new MemoryStream(Expand(name)), new XmlReaderSettings
            {
                DtdProcessing = DtdProcessing.Prohibit,
                IgnoreWhitespace = true,
                IgnoreComments = true,
            });
            while (xml.Read())
            {
                if (xml.NodeType == XmlNodeType.Element)
                    visit(xml);
            }
        }
        catch (XmlException error)
        {
            throw file.Error($"has XML that cannot be read, on line {error.LineNumber} of {Names.Quote(name)}.");
        }
    }

    private byte[] Expand(string name)
    {
        if (!entries.TryGetValue(KeyOf(name), out ZipArchiveEntry? entry))
            throw file.Error($"is damaged: it refers to {Names.Quote(name)}, which is not in it.");
        if (entry.Length is < 0 or > MostBytes || (expanded += entry.Length) > MostBytes
            || (expanded > SmallBytes && entry.Length / MostShrinking > entry.CompressedLength))
        {
            throw file.Error(
                $"expands past the limit: {Names.Quote(name)} unpacks from {entry.CompressedLength} to "
                + $"{entry.Length} bytes. The limit is 2 GB in all, and {MostShrinking} times the packed size.");
        }

        InputFile.RequireMemory(4.0 * entry.Length, $"The 3MF file '{file.Name}'");
        byte[] content = new byte[entry.Length];
        using (Stream stream = entry.Open())
            stream.ReadExactly(content);
        uint crc = uint.MaxValue;
        foreach (byte next in content)
            crc = CrcTable[(byte)(crc ^ next)] ^ (crc >> 8);
        return ~crc == entry.Crc32 ? content : throw new InvalidDataException("A checksum is wrong.");
    }
}
