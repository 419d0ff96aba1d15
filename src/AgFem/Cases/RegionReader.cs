namespace AgFem.Cases;

/// <summary>Reads a [[region]] entry.</summary>
internal static class RegionReader
{
    public static Region Read(CaseTable table, ShapeReader shapes, Func<CaseValue?, Field?> temperature)
    {
        table.Allowing(
            "in", "where", "conductivity", "capacity", "velocity", "reaction", "source", "young", "poisson_ratio",
            "density", "body_force", "gravity", "expansion", "temperature");
        return Place(table, shapes) with
        {
            Conductivity = table["conductivity"] is CaseList ? null : table["conductivity"]?.Field(),
            ConductivityMatrix = table["conductivity"]?.Matrix(),
            Velocity = table["velocity"]?.Fields(),
            Reaction = table["reaction"]?.Field(),
            Capacity = table["capacity"]?.Field(),
            Density = table["density"]?.Field(),
            Source = table["source"]?.Field(),
            Young = table["young"]?.Field(),
            PoissonRatio = table["poisson_ratio"]?.Field(),
            BodyForce = table["body_force"]?.Fields(),
            Gravity = table["gravity"]?.Fields(),
            Expansion = table["expansion"]?.Field(),
            Temperature = temperature(table["temperature"]),
        };
    }

    private static Region Place(CaseTable table, ShapeReader shapes)
    {
        if (table["where"] is not { } where)
            return Region.In(shapes.Combination(table.Required("in", "a shape, or else where = \"z > 3\"")));
        return table["in"] is null
            ? where.Checked(() => Region.Where(where.Expanded("a condition, such as \"z > 3\"")))
            : throw where.Error("Give in or where, not both. To narrow a shape, intersect it with a halfspace.");
    }
}
