namespace AgFem.Cases;

/// <summary>Reads the [analysis] table.</summary>
internal static class AnalysisReader
{
    private static readonly string[] ModesKeys = ["type", "count"];
    private static readonly string[] TransientKeys = ["type", "end", "initial", "step", "tolerance", "frames"];

    /// <summary>Null for a static one.</summary>
    public static Analysis? Read(CaseTable table)
    {
        table.Allowing([.. ModesKeys.Union(TransientKeys)]);
        if (table.Entries.Count == 0)
            return null;
        return table.Required("type", "static, modes or transient").Choice<Func<CaseTable, Analysis?>>(
            ("static", ReadStatic), ("modes", ReadModes), ("transient", ReadTransient))(table);
    }

    private static Analysis? ReadStatic(CaseTable table)
    {
        table.Allowing("type");
        return null;
    }

    private static NaturalModes ReadModes(CaseTable table) => table.Allowing(ModesKeys).Checked(
        () => new NaturalModes(table["count"]?.Integer() ?? NaturalModes.DefaultCount));

    private static Transient ReadTransient(CaseTable table) => table.Allowing(TransientKeys).Checked(() =>
    {
        var defaults = new Transient(table.Required("end", "the last time").Number());
        return defaults with
        {
            Initial = table["initial"]?.Field(),
            Step = table["step"]?.Number(),
            Tolerance = table["tolerance"]?.Number() ?? defaults.Tolerance,
            Frames = table["frames"]?.Integer() ?? defaults.Frames,
        };
    });
}
