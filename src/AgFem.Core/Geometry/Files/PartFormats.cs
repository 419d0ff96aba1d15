using System.Text;
using System.Text.RegularExpressions;
using AgFem.Text;

namespace AgFem.Geometry;

internal enum PartFormat
{
    Stl,
    Obj,
    Ply,
    ThreeMf,
    Step,
    Iges,
    Brep,
}

/// <summary>Tells the formats apart by a file's first bytes, and by its extension only where they do not.</summary>
internal static partial class PartFormats
{
    public const int SniffedBytes = 4096;

    private static readonly Dictionary<string, PartFormat> Extensions = new(StringComparer.OrdinalIgnoreCase)
    {
        [".stl"] = PartFormat.Stl,
        [".obj"] = PartFormat.Obj,
        [".ply"] = PartFormat.Ply,
        [".3mf"] = PartFormat.ThreeMf,
        [".step"] = PartFormat.Step,
        [".stp"] = PartFormat.Step,
        [".p21"] = PartFormat.Step,
        [".iges"] = PartFormat.Iges,
        [".igs"] = PartFormat.Iges,
        [".brep"] = PartFormat.Brep,
        [".brp"] = PartFormat.Brep,
    };

    public static bool IsCad(this PartFormat format) => format >= PartFormat.Step;

    public static string Label(this PartFormat format) =>
        format == PartFormat.ThreeMf ? "3MF" : format.ToString().ToUpperInvariant();

    public static PartFormat? ByName(string path) =>
        Extensions.TryGetValue(Path.GetExtension(path), out PartFormat format) ? format : null;

    public static PartFormat? ByContent(ReadOnlySpan<byte> bytes)
    {
        if (StlReader.HasBinaryLength(bytes))
            return PartFormat.Stl;
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..])
            return PartFormat.ThreeMf;
        Match start = Signature().Match(TextDecoder.Decode(bytes[..Math.Min(bytes.Length, SniffedBytes)]));
        return Enum.GetValues<PartFormat>().Cast<PartFormat?>().FirstOrDefault(f => start.Groups[$"{f}"].Success);
    }

    /// <param name="content">The file's bytes.</param>
    /// <param name="name">Its path.</param>
    /// <param name="unit">The unit to convert to, where the file states one; by default millimetres.</param>
    public static PartFile ReadMesh(byte[] content, string name, string? unit)
    {
        double millimetres = LengthUnits.InMillimetres(unit);
        PartFormat format = ByContent(content) ?? (ByName(name) is { } named && !named.IsCad() ? named : default);
        if (format.IsCad())
        {
            throw new InputException(
                $"'{name}' is no STL file or other mesh, but {format.Label()}. Read it with type = \"cad\".", "type");
        }

        var file = new PartFile(format.Label(), name);
        if (unit is not null && format != PartFormat.ThreeMf)
            file.Repairs.Add(LengthUnits.NotStated(format));
        if (format is PartFormat.Stl)
            StlReader.Read(content, file.NewBody());
        else if (format is PartFormat.Obj)
            new ObjReader(file.NewBody()).Read(AsUtf8(content));
        else if (format is PartFormat.Ply)
            new PlyReader(content, file.NewBody()).Read();
        else
            ThreeMfReader.Read(content, file, millimetres);
        return file;
    }

    private static ReadOnlySpan<byte> AsUtf8(ReadOnlySpan<byte> text)
    {
        text = TextDecoder.WideEncodingOf(text) is { } wide ? Encoding.UTF8.GetBytes(wide.GetString(text)) : text;
        return text.StartsWith(Encoding.UTF8.Preamble) ? text[3..] : text;
    }

    // An IGES line has its section's letter in column 73.
    [GeneratedRegex(
        @"\A(?:(?<Ply>ply\s*\n)|(?<Iges>.{72}[SG][ 0]{6}1)|\s*(?:(?<Stl>solid\s)|(?<Step>ISO-10303-21\s*;)"
        + @"|(?<Brep>DBRep_DrawableShape|(?:Open )?CASCADE Topology)|(?>#.*\n\s*)*(?<Obj>(?:v|o|g|mtllib)\s)))",
        RegexOptions.IgnoreCase)]
    private static partial Regex Signature();
}
