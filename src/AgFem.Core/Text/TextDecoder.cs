using System.Text;
using System.Text.Unicode;

namespace AgFem.Text;

/// <summary>
/// Reads text as editors save it: UTF-8, UTF-16 or UTF-32, with a byte-order mark or without, or in a legacy code
/// page, which is taken for Windows-1252. ASCII, and so all syntax, survives whichever page it really was.
/// </summary>
internal static class TextDecoder
{
    private const int SniffedBytes = 512;

    /// <summary>The text, without byte-order marks and with every line end as a line feed.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        Encoding encoding = WideEncodingOf(bytes) ?? Encoding.UTF8;
        string text = encoding == Encoding.UTF8 && !Utf8.IsValid(bytes)
            ? DecodeMixed(bytes)
            : encoding.GetString(bytes);

        // Ctrl-Z is the end-of-file mark of old DOS tools; marks in mid-text come from joining files.
        return text.Replace("\uFEFF", "").Replace("\r\n", "\n").Replace('\r', '\n').TrimEnd('\x1A', '\0');
    }

    /// <summary>The UTF-16 or UTF-32 encoding that a file starting with these bytes is in, if any.</summary>
    public static Encoding? WideEncodingOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, 0, 0, 0, not 0, ..] => new UTF32Encoding(true, false),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ when HasZerosAt(1, bytes) => Encoding.Unicode,
        _ when HasZerosAt(0, bytes) => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>Mostly-ASCII UTF-16 has a zero on one side of most byte pairs.</summary>
    private static bool HasZerosAt(int side, ReadOnlySpan<byte> bytes)
    {
        int pairs = Math.Min(bytes.Length, SniffedBytes) / 2, found = 0;
        for (int i = 0; i < pairs; i++)
            found += bytes[(2 * i) + side] == 0 && bytes[(2 * i) + 1 - side] != 0 ? 1 : 0;
        return 3 * found > pairs;
    }

    /// <summary>Decides line by line, since a UTF-8 file may have had one comment pasted into it.</summary>
    private static string DecodeMixed(ReadOnlySpan<byte> bytes)
    {
        Encoding legacy = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        var text = new StringBuilder(bytes.Length);
        for (bytes = bytes.StartsWith(Encoding.UTF8.Preamble) ? bytes[3..] : bytes; !bytes.IsEmpty;)
        {
            int end = bytes.IndexOf((byte)'\n');
            ReadOnlySpan<byte> line = end < 0 ? bytes : bytes[..(end + 1)];
            text.Append((Utf8.IsValid(line) ? Encoding.UTF8 : legacy).GetString(line));
            bytes = bytes[line.Length..];
        }

        return text.ToString();
    }
}
