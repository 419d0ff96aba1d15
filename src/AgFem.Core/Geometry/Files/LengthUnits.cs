using AgFem.Text;

namespace AgFem.Geometry;

/// <summary>The units that files state, and that a case may convert them to.</summary>
internal static class LengthUnits
{
    private static readonly (string[] Spellings, double Millimetres)[] Known =
    [
        (["um", "µm", "μm", "micron", "micrometer", "micrometre"], 1e-3),
        (["mm", "millimeter", "millimetre"], 1),
        (["cm", "centimeter", "centimetre"], 10),
        (["m", "meter", "metre"], 1000),
        (["in", "inch", "inches"], 25.4),
        (["ft", "foot", "feet"], 304.8),
    ];

    public static IEnumerable<string> Symbols => Known.Select(unit => unit.Spellings[0]);

    /// <summary>Null is the default, a millimetre.</summary>
    public static double InMillimetres(string? unit) => Find(unit ?? "mm") ?? throw new InputException(
        $"{Names.Quote(unit!)} is no unit of length. The choices are {string.Join(", ", Symbols)}.", "unit");

    public static double? Find(string name)
    {
        string typed = name.Trim().ToLowerInvariant();
        bool Spells(string word) => typed == word || (word.Length > 2 && typed == word + "s");
        return Known.Where(unit => unit.Spellings.Any(Spells)).Select(u => (double?)u.Millimetres).FirstOrDefault();
    }

    public static string NotStated(PartFormat format) =>
        $"{format.Label()} files state no unit, so unit has no effect. Convert the lengths with scale.";
}
