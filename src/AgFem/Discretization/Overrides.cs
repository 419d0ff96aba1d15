using AgFem.Equations;
using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Discretization;

/// <summary>Judges the places where conditions overlap.</summary>
internal static class Overrides
{
    private enum Clash
    {
        SupportLost,
        TotalMoved,
        RollerAndHold,
    }

    /// <summary>Warns of replacements that are likely to surprise, and refuses supports that cannot be added.</summary>
    /// <param name="map">The conditions' places.</param>
    /// <param name="conditions">The conditions.</param>
    /// <param name="tags">The pieces of boundary that this rank has.</param>
    /// <param name="ranks">The ranks.</param>
    public static IEnumerable<string> Warnings(
        BoundaryMap map, IReadOnlyList<BoundaryCondition> conditions, BoundaryTag[] tags, Communicator ranks)
    {
        (int, int, Clash)[] own = [.. tags.SelectMany(tag => On(tag, map, conditions)).Distinct()];
        List<string> warnings = [];
        foreach ((int later, int earlier, Clash clash) in ranks.Gather(own).Distinct().Order())
        {
            string first = $"boundary[{earlier}], {conditions[earlier]}",
                second = $"boundary[{later}], {conditions[later]}";
            warnings.Add(clash switch
            {
                Clash.SupportLost =>
                    $"{second}, replaces {first}, where they overlap. If both are to act there, give it add = true.",
                Clash.TotalMoved =>
                    $"{second}, overrides a part of {first}, whose whole total then acts on the rest. If both are to "
                    + "act there, give it add = true.",
                _ => throw new InputException(
                    $"{second}, is added to {first}, but a roller cannot share a face with held components. Hold "
                    + "those on another face, or use a spring.",
                    $"boundary[{later}].add"),
            });
        }

        return warnings;
    }

    private static IEnumerable<(int, int, Clash)> On(
        BoundaryTag tag, BoundaryMap map, IReadOnlyList<BoundaryCondition> conditions)
    {
        int[] acting = map.EntriesOf(tag);
        int roller = acting.LastOrDefault(i => conditions[i].Kind == ConditionKind.Roller, -1);
        int held = acting.LastOrDefault(
            i => conditions[i].Kind is ConditionKind.Hold or ConditionKind.Displacement, -1);
        if (roller >= 0 && held >= 0)
            yield return (Math.Max(roller, held), Math.Min(roller, held), Clash.RollerAndHold);

        foreach (int lost in acting.Length == 0 ? [] : map.Acting(tag, acting[0]))
        {
            if (conditions[lost].IsTotal)
                yield return (acting[0], lost, Clash.TotalMoved);
            else if (IsLoad(conditions[acting[0]]) && LeavesRoomForLoad(conditions[lost]))
                yield return (acting[0], lost, Clash.SupportLost);
        }
    }

    /// <summary>A load of zero is the way to free or insulate a face, so it is meant to replace.</summary>
    private static bool IsLoad(BoundaryCondition condition) => condition.IsTotal
        || (condition.Kind is ConditionKind.Flux or ConditionKind.Traction or ConditionKind.Pressure
            && condition.Values.Any(value => value!.Field is { } field && !Fields.IsZero(field)));

    private static bool LeavesRoomForLoad(BoundaryCondition condition) =>
        condition.Kind is ConditionKind.Roller or ConditionKind.Hold or ConditionKind.Spring
            or ConditionKind.Convection;
}
