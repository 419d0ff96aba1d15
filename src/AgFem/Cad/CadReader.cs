using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using AgFem.Geometry;
using AgFem.Interop;
using AgFem.Numerics;
using AgFem.Text;

namespace AgFem.Cad;

/// <summary>Has libagfem_cad tessellate a file, and repairs the triangles as it would those of a mesh.</summary>
internal static partial class CadReader
{
    /// <summary>OpenCASCADE holds a file in about this many times its size.</summary>
    private const double Growth = 15;

    public static PartModel Read(string path, string? unit, double? deflection, bool fillHoles)
    {
        double millimetres = LengthUnits.InMillimetres(unit);
        if (deflection is { } given && !(given > 0 && double.IsFinite(given)))
            throw new InputException($"deflection is {given}, but must be a positive length.", "deflection");
        PartFormat format = Identify(InputFile.ReadAllBytes(path, "CAD file", Growth), path);
        double scale = format == PartFormat.Brep ? 1 : 1 / millimetres;
        ReadOnlySpan<byte> answer = Tessellate(path, format, (deflection ?? 0) / scale);
        if (Texts(ref answer) is [string fault])
            throw new PartFile(format.Label(), path).Error(fault);

        string[] notes = Texts(ref answer), names = Texts(ref answer);
        ReadOnlySpan<int> ends = Next<int>(ref answer);
        ReadOnlySpan<Vec3> points = Next<Vec3>(ref answer);
        ReadOnlySpan<int> faces = Next<int>(ref answer);
        var file = new PartFile(format.Label(), path) { Wholes = [.. Next<int>(ref answer)] };
        InputFile.RequireMemory((double)PartFile.WorkingBytesPerTriangle * faces.Length, $"The CAD file '{path}'");
        Array.ForEach(notes, file.Repairs.Add);
        if (unit is not null && format == PartFormat.Brep)
            file.Repairs.Add(LengthUnits.NotStated(format));
        foreach (Vec3 point in points)
        {
            if (!Soup.IsUsable(point))
                throw file.Error("is damaged: a coordinate is huge or not a number.");
        }

        for (int body = 0, t = 0; body < ends.Length; body++)
        {
            string name = Unescaped(names[body]).Trim();
            (Soup soup, int solid) = (file.NewBody(), file.SolidNamed(name.Length > 0 ? name : $"solid{body + 1}"));
            if (t == ends[body])
                throw file.Error($"is damaged: no face of solid {body + 1} can be tessellated. Export it again.");
            for (int i = 3 * t; t < ends[body]; t++, i += 3)
                soup.Add(scale * points[i], scale * points[i + 1], scale * points[i + 2], solid, faces[t]);
        }

        return new PartModel(file, fillHoles) { Source = new CadSource(Path.GetFullPath(path), format, scale) };
    }

    private static PartFormat Identify(ReadOnlySpan<byte> content, string path)
    {
        bool isArchive = content is [(byte)'P', (byte)'K', 3, 4, ..] or [0x1F, 0x8B, 8, ..];
        if (isArchive && PartFormats.ByName(path) != PartFormat.ThreeMf)
            throw new InputException($"The CAD file '{path}' is a compressed archive. Unpack it.");
        PartFormat format = PartFormats.ByContent(content) ?? PartFormats.ByName(path) ?? throw new InputException(
            $"'{path}' is no STEP, IGES or BREP file. Export the part from its CAD program as STEP.");
        if (!format.IsCad())
            throw new InputException($"'{path}' is a mesh, in {format.Label()}. Read it with type = \"mesh\".", "type");

        // OpenCASCADE makes what it can of the start of a file, and says nothing.
        string end = Encoding.Latin1.GetString(content[^Math.Min(content.Length, PartFormats.SniffedBytes)..]);
        bool isWhole = format switch
        {
            PartFormat.Step => content.LastIndexOf("END-ISO-10303-21"u8) >= 0,
            PartFormat.Iges => IgesEnd().IsMatch(end),
            _ => true,
        };
        return isWhole ? format : throw new PartFile(format.Label(), path).Error(
            $"is truncated, or is no {format.Label()} file: it lacks the last line of one. Copy or export it again.");
    }

    private static unsafe byte[] Tessellate(string path, PartFormat format, double deflection)
    {
        try
        {
            NativeLibraries.Load("agfem_cad");
        }
        catch (InputException error) when (error.InnerException is DllNotFoundException)
        {
            throw new InputException(
                $"Reading {format.Label()} needs OpenCASCADE (on Debian, libocct-data-exchange-dev). {error.Message}",
                cause: error);
        }

        long size;
        void* answer;
        agfem_cad_format kind = format switch
        {
            PartFormat.Step => agfem_cad_format.AGFEM_CAD_STEP,
            PartFormat.Iges => agfem_cad_format.AGFEM_CAD_IGES,
            _ => agfem_cad_format.AGFEM_CAD_BREP,
        };
        fixed (byte* name = Encoding.UTF8.GetBytes(Path.GetFullPath(path) + '\0'))
            answer = CadApi.agfem_cad_read(name, kind, deflection, &size);
        try
        {
            return answer is not null && size <= Array.MaxLength
                ? new ReadOnlySpan<byte>(answer, (int)size).ToArray()
                : throw new PartFile(format.Label(), path).TooManyTriangles();
        }
        finally
        {
            CadApi.agfem_cad_free(answer);
        }
    }

    private static ReadOnlySpan<T> Next<T>(scoped ref ReadOnlySpan<byte> answer)
        where T : unmanaged
    {
        ReadOnlySpan<byte> array = answer.Slice(sizeof(long), (int)MemoryMarshal.Read<long>(answer));
        answer = answer[(sizeof(long) + array.Length)..];
        return MemoryMarshal.Cast<byte, T>(array);
    }

    private static string[] Texts(ref ReadOnlySpan<byte> answer) =>
        Encoding.UTF8.GetString(Next<byte>(ref answer)).Split('\0')[..^1];

    /// <summary>STEP spells other letters than ASCII's in hexadecimal: \X\E4, or \X2\00E4\X0\.</summary>
    private static string Unescaped(string name) => StepEscape().Replace(name, escape => string.Concat(
        escape.Groups["code"].Captures.Select(
            code => (char)int.Parse(code.Value, NumberStyles.HexNumber, CultureInfo.InvariantCulture))));

    [GeneratedRegex(@"\\X\\(?<code>[0-9A-F]{2})|\\X2\\(?<code>[0-9A-F]{4})+\\X0\\")]
    private static partial Regex StepEscape();

    [GeneratedRegex(@"T[ 0]{6}1")]
    private static partial Regex IgesEnd();
}
