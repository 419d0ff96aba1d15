using AgFem.Discretization;
using AgFem.Mesh;

namespace AgFem.Checks;

internal static class Bodies
{
    /// <summary>The subject of a sentence about one body, with its place when there are several.</summary>
    public static string Describe(DiscreteProblem model, int body)
    {
        if (model.BodyCount == 1)
            return "The domain";
        (double, ElementId)[] candidates =
        [
            .. model.OwnCells.Where(cell => model.BodyOf(cell) == body)
                .Select(cell => (-model.Mesh[cell].VolumeFraction, model.Mesh.Ids[cell])).Order().Take(1),
        ];
        (_, ElementId fullest) = model.Ranks.Gather(candidates).Min();
        bool isHere = candidates is [(_, var own)] && own == fullest;
        string place = string.Concat(
            model.Ranks.GatherText(isHere ? model.Mesh.PlaceOf(model.Mesh.Find(fullest)) : ""));
        return $"The body at {place}, one of {model.BodyCount} separate bodies,";
    }
}
