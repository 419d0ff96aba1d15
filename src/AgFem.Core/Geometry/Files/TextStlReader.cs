using System.Buffers.Text;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using AgFem.Numerics;
using AgFem.Text;

namespace AgFem.Geometry;

/// <summary>Reads ASCII STL word by word, so that spacing, line ends and letter case do not matter.</summary>
internal ref partial struct TextStlReader(ReadOnlySpan<byte> text, Soup soup)
{
    private readonly ReadOnlySpan<byte> text = text;
    private ReadOnlySpan<byte> word;
    private int next;
    private int firstComma = -1;
    private bool sawPoint;
    private bool commaIsDecimal;

    public void Read()
    {
        soup.File.IsText = true;
        int solid = -1;
        for (Advance(); !word.IsEmpty;)
        {
            if (Is("facet"u8))
            {
                solid = solid < 0 ? soup.File.SolidNamed("") : solid;
                ReadFacet(solid);
                soup.File.EndsEarly = true;
            }
            else if (Is("solid"u8))
            {
                solid = soup.File.SolidNamed(ReadName());
                soup.File.EndsEarly = true;
            }
            else if (Is("endsolid"u8) || Is("end"u8) || Is("color"u8))
            {
                if (!Is("color"u8))
                    (solid, soup.File.EndsEarly) = (-1, false);
                ReadName();
            }
            else
            {
                throw Unexpected(solid < 0 ? "'solid'" : "'facet' or 'endsolid'");
            }
        }

        if (firstComma >= 0 && (sawPoint || !commaIsDecimal))
            throw Error(
                "a comma may be a decimal comma or a thousands separator. Export with decimal points.", firstComma);
        if (firstComma >= 0)
            soup.File.Repairs.Add("Read the commas in numbers as decimal commas.");
    }

    [GeneratedRegex(@"^[+-]?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"\s(facet\s+normal|solid\s+(\S+\s+)?facet\s+normal)\s", RegexOptions.IgnoreCase)]
    private static partial Regex NextKeyword();

    private void ReadFacet(int solid)
    {
        // The stored normal is never trusted, so it may be anything: absent, NaN or -1.#IND.
        for (int skipped = 0; !Is("vertex"u8); skipped++)
        {
            if (skipped > 8 || word.IsEmpty || Is("endloop"u8) || Is("endfacet"u8))
                throw Unexpected("'vertex'");
            Advance();
        }

        soup.Add(ReadVertex(), ReadVertex(), ReadVertex(), solid);
        if (Is("vertex"u8))
            throw Error("a facet has more than three vertices. Export triangles only.", next);
        if (Accept("endloop"u8) || (Accept("end"u8) && Accept("loop"u8)))
            Accept("end"u8);
        if (!Accept("endfacet"u8) && !Accept("facet"u8))
            throw Unexpected("'endfacet'");
    }

    private Vec3 ReadVertex()
    {
        if (!Accept("vertex"u8))
            throw Unexpected("'vertex'");
        int start = next;
        var vertex = new Vec3(ReadNumber(), ReadNumber(), ReadNumber());
        return Soup.IsUsable(vertex) ? vertex : throw Error("a coordinate is huge or not a number.", start);
    }

    private double ReadNumber()
    {
        if (Utf8Parser.TryParse(word, out double value, out int used) && used == word.Length)
            sawPoint = sawPoint || word.Contains((byte)'.');
        else
            value = ReadOddNumber();
        Advance();
        return value;
    }

    /// <summary>Takes a decimal comma, a Fortran exponent, a typographic minus, or a comma after the number.</summary>
    private double ReadOddNumber()
    {
        string typed = word.Length < 400 ? TextDecoder.Decode(word).TrimEnd(',') : "";
        string plain = typed.ToLowerInvariant().Replace(',', '.').Replace('d', 'e').Replace('−', '-');
        if (!double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
        {
            throw typed.Contains(',') && next < text.Length
                ? Error($"{Names.Quote(typed)} is not a number. Use no thousands separator or decimal comma.", next)
                : Unexpected("a number");
        }

        sawPoint |= typed.Contains('.');
        if (typed.Contains(','))
        {
            firstComma = firstComma < 0 ? next : firstComma;
            commaIsDecimal = commaIsDecimal || !Thousands().IsMatch(typed);
        }

        return value;
    }

    /// <summary>The rest of the line, or less where a file has lost its line ends.</summary>
    private string ReadName()
    {
        ReadOnlySpan<byte> line = RestOfLine();
        line = line[..Math.Min(line.Length, 1024)];
        if (NextKeyword().Match(Encoding.Latin1.GetString(line)) is { Success: true } keyword)
            line = line[..keyword.Index];
        next += line.Length;
        Advance();
        return TextDecoder.Decode(line).Trim().Trim('"');
    }

    private readonly ReadOnlySpan<byte> RestOfLine()
    {
        int length = text[next..].IndexOfAny((byte)'\n', (byte)'\r');
        return length < 0 ? text[next..] : text.Slice(next, length);
    }

    private readonly bool Is(ReadOnlySpan<byte> keyword) => Ascii.EqualsIgnoreCase(word, keyword);

    private bool Accept(ReadOnlySpan<byte> keyword)
    {
        if (!Is(keyword))
            return false;
        Advance();
        return true;
    }

    private void Advance()
    {
        while (next < text.Length)
        {
            int blank = BlankLength(next);
            if (blank == 0 && text[next] is not ((byte)'#' or (byte)';' or (byte)'/'))
                break;
            next += blank > 0 ? blank : RestOfLine().Length;
        }

        int start = next;
        while (next < text.Length && BlankLength(next) == 0)
            next++;
        word = text[start..next];
    }

    /// <summary>The length of the space, control character, no-break space or byte-order mark here, if any.</summary>
    private readonly int BlankLength(int at) => text[at] switch
    {
        <= (byte)' ' or 0xA0 => 1,
        < 0x80 => 0,
        _ => text[at..] switch { [0xC2, 0xA0, ..] => 2, [0xEF, 0xBB, 0xBF, ..] => 3, _ => 0 },
    };

    private readonly InputException Unexpected(string wanted)
    {
        if (soup.File.SolidNames.Count == 0)
            return soup.Error($"is no STL file: it starts with {Shown()}, not 'solid'. Export the part as STL.");
        return next == text.Length
            ? soup.Error(
                $"is truncated: it ends on line {LineOf(next)}, where {wanted} is due. Copy or export it again.")
            : Error($"expected {wanted}, but found {Shown()}.", next);
    }

    private readonly string Shown() => Names.Quote(TextDecoder.Decode(word[..Math.Min(word.Length, 256)]));

    private readonly InputException Error(string cause, int at) =>
        soup.Error($"cannot be read on line {LineOf(at)}: {cause}");

    private readonly int LineOf(int at) => 1 + Math.Max(text[..at].Count((byte)'\n'), text[..at].Count((byte)'\r'));
}
