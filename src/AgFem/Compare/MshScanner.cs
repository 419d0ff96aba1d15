using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Text;
using AgFem.Numerics;
using AgFem.Text;

namespace AgFem.Compare;

/// <summary>Reads the words and numbers of a Gmsh file, as text or as the binary form of the same layout.</summary>
internal sealed class MshScanner(byte[] bytes, string name)
{
    private int next = bytes.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? 3 : 0;

    /// <summary>Whether numbers are binary here. Headings, and some counts, are text in either kind of file.</summary>
    public bool IsBinary { get; set; }

    public string Word() => Encoding.Latin1.GetString(Token()).ToLowerInvariant();

    public int Int() => IsBinary ? Raw<int>() : (int)Math.Clamp(TextInteger(), int.MinValue, int.MaxValue);

    public long Size() => IsBinary ? Raw<long>() : TextInteger();

    /// <summary>A count of items, which the rest of the file must have room for.</summary>
    public int Count(long count) => count >= 0 && count <= bytes.Length - next
        ? (int)count
        : throw Error($"it announces {count} items, more than it has room for. It may be truncated.");

    public double Real()
    {
        if (IsBinary)
            return Raw<double>();
        ReadOnlySpan<byte> token = Token();
        return Utf8Parser.TryParse(token, out double value, out int used) && used == token.Length
            ? value
            : throw Unexpected(token, token.Contains((byte)',') ? "a number without a decimal comma" : "a number");
    }

    public Vec3 Point() => new Vec3(Real(), Real(), Real()) is { MaxAbs: < 1e30 } point
        ? point
        : throw Error("a coordinate is huge or not a number.");

    public string RestOfLine()
    {
        int length = bytes.AsSpan(next).IndexOf((byte)'\n');
        length = length < 0 ? bytes.Length - next : length + 1;
        next += length;
        return TextDecoder.Decode(bytes.AsSpan(next - length, length)).Trim();
    }

    /// <summary>Requires the end of a section, or skips to it.</summary>
    public void End(string section, bool skip)
    {
        string end = $"$end{section[1..]}";
        for (ReadOnlySpan<byte> token; !Ascii.EqualsIgnoreCase(token = Token(), end);)
        {
            if (!skip || token.IsEmpty)
                throw Unexpected(token, Names.Quote(end));
        }
    }

    public InputException Error(string cause) =>
        new($"{name} cannot be read on line {1 + bytes.AsSpan(0, next).Count((byte)'\n')}: {cause}");

    private InputException Unexpected(ReadOnlySpan<byte> token, string wanted) => Error(token.IsEmpty
        ? $"it is truncated where {wanted} is due."
        : $"expected {wanted}, but found {Names.Quote(Encoding.Latin1.GetString(token))}.");

    private long TextInteger()
    {
        ReadOnlySpan<byte> token = Token();
        return Utf8Parser.TryParse(token, out long value, out int used) && used == token.Length
            ? value
            : throw Unexpected(token, "a whole number");
    }

    private unsafe T Raw<T>()
        where T : unmanaged
    {
        if (!MemoryMarshal.TryRead(bytes.AsSpan(next), out T value))
            throw Unexpected([], "a number");
        next += sizeof(T);
        return value;
    }

    private ReadOnlySpan<byte> Token()
    {
        while (next < bytes.Length && bytes[next] <= ' ')
            next++;
        int start = next;
        while (next < bytes.Length && bytes[next] > ' ')
            next++;
        return bytes.AsSpan(start, Math.Min(next - start, 512));
    }
}
