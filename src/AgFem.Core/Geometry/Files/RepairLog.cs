using AgFem.Numerics;

namespace AgFem.Geometry;

internal enum Repair
{
    Degenerate,
    Duplicate,
    SharedFace,
    Weld,
    Junction,
    Hole,
    Sheet,
    Winding,
    Hollow,
    Overlap,
}

/// <summary>Sums the repairs to all surfaces of a file, so that each kind takes one sentence.</summary>
internal sealed class RepairLog
{
    private readonly List<string> remarks = [];
    private readonly OrderedDictionary<Repair, Tally> tallies = [];

    public IReadOnlyList<string> Sentences =>
        [.. remarks.Distinct(), .. tallies.Select(entry => Sentence(entry.Key, entry.Value))];

    public static string Count(int count, string one, string? many = null) =>
        count == 1 ? $"1 {one}" : $"{count} {many ?? one + "s"}";

    public void Add(string remark) => remarks.Add(remark);

    /// <summary>Notes some repairs, with a measure of them. The place of the largest is kept.</summary>
    public void Add(Repair kind, int count, double measure = 0, Vec3 place = default)
    {
        if (count == 0)
            return;
        Tally was = tallies.GetValueOrDefault(kind);
        bool isLargest = was.Count == 0 || measure > was.Largest;
        tallies[kind] = new Tally(
            was.Count + count, was.Sum + measure, isLargest ? measure : was.Largest, isLargest ? place : was.Place);
    }

    private static string Sentence(Repair kind, Tally tally) => kind switch
    {
        Repair.Degenerate => $"Removed {tally.Of("degenerate triangle")}.",
        Repair.Duplicate => $"Removed {tally.Of("duplicate triangle")}.",
        Repair.SharedFace => $"United bodies that share a face, by removing {tally.Of("triangle")} between them.",
        Repair.Weld => $"Welded {Count(tally.Count, "vertex", "vertices")} that matched only to {tally.Largest:G2}.",
        Repair.Junction => $"Split triangles at {tally.Of("T-junction")}.",
        Repair.Hole =>
            $"Filled {tally.Of("hole")} with an area of {tally.Sum:G4} in all; the largest is around {tally.Place}.",
        Repair.Sheet => $"Removed {tally.Of("sheet")} without thickness.",
        Repair.Winding => $"Reversed the winding of {tally.Of("triangle")} that faced into the material.",
        Repair.Hollow => $"Read {tally.Of("surface")} wound like a body but enclosed in another as hollow; "
            + $"the largest cavity of these is around {tally.Place}.",
        _ => $"United {tally.Of("self-overlapping surface")} by winding number, which removed an area of "
            + $"{tally.Sum:G4}; one such place is {tally.Place}.",
    };

    private readonly record struct Tally(int Count, double Sum, double Largest, Vec3 Place)
    {
        public string Of(string noun) => RepairLog.Count(Count, noun);
    }
}
