namespace AgFem.Cases;

/// <summary>Reads what a [[boundary]] entry does.</summary>
internal static class ConditionReader
{
    private static readonly string[] Conditions =
        ["value", "flux", "convection", "displacement", "spring", "traction", "pressure", "force", "moment"];

    public static BoundaryCondition Read(CaseTable table, Func<CaseTable, Boundary> readSelection)
    {
        table.Allowing(["on", "near", "where", .. Conditions, "through", "add"]);
        string[] given = [.. Conditions.Where(name => table[name] is not null)];
        if (given is not ([_] or ["force", "moment"]))
        {
            throw given.Length == 0
                ? table.Error($"This boundary has no condition. Give one of {string.Join(", ", Conditions)}.")
                : table[given[1]]!.Error(
                    $"This boundary has both {given[0]} and {given[1]}. Give each [[boundary]] one condition, and the "
                    + "second add = true if both are to act.");
        }

        Boundary boundary = readSelection(table);
        CaseValue data = table[given[0]]!;
        BoundaryCondition condition = data.Checked(() => given[0] switch
        {
            "value" => boundary.Value(Datum(data)),
            "flux" => boundary.Flux(Datum(data)),
            "convection" => Convection(boundary, data.Table().Allowing("coefficient", "ambient")),
            "displacement" when data is CaseTable held => Held(boundary, held.Allowing("x", "y", "z", "normal")),
            "displacement" => boundary.Displacement(Vector(data)),
            "spring" when data is CaseTable parts => Spring(boundary, parts.Allowing("normal", "tangential")),
            "spring" => boundary.Spring(data.Field()),
            "traction" => boundary.Traction(Vector(data)),
            "pressure" => boundary.Pressure(Datum(data)),
            "moment" => boundary.Moment(Moment(data)),
            _ => boundary.Force(data.Point()),
        });
        if (given is [_, _] && table["moment"] is { } moment)
            condition = moment.Checked(() => condition.WithMoment(Moment(moment)));
        if (table["through"] is { } through)
            condition = through.Checked(() => condition.Through(through.Point()));
        return table["add"]?.Boolean() == true ? condition.Added() : condition;
    }

    private static BoundaryCondition Convection(Boundary boundary, CaseTable table) => boundary.Convection(
        table.Required("coefficient", "the heat transfer coefficient").Field(),
        Datum(table.Required("ambient", "the value of the surroundings")));

    private static BoundaryCondition Held(Boundary boundary, CaseTable held)
    {
        BoundaryValue? Component(string axis) => held[axis] is { } value ? Datum(value) : null;
        if (held["normal"] is not { } normal)
            return boundary.Hold(Component("x"), Component("y"), Component("z"));
        return held.Entries.Count == 1
            ? boundary.Roller(normal.Field())
            : throw normal.Error("A roller cannot share a face with held components. Give normal, or x, y and z.");
    }

    private static BoundaryCondition Spring(Boundary boundary, CaseTable parts) => parts.Entries.Count > 0
        ? boundary.Spring(parts["normal"]?.Field() ?? 0, parts["tangential"]?.Field() ?? 0)
        : throw parts.Error("The spring has no stiffness. Give normal, tangential or both.");

    private static double[] Moment(CaseValue value) => [.. value.OneOrMore().Select(part => part.Number())];

    private static BoundaryValue[] Vector(CaseValue value) => [.. value.OneOrMore().Select(Datum)];

    private static BoundaryValue Datum(CaseValue value) =>
        value.Text("a number or an expression").Equals("exact", StringComparison.OrdinalIgnoreCase)
            ? BoundaryValue.Exact
            : value.Field();
}
