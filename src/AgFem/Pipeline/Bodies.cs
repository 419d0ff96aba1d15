namespace AgFem.Pipeline;

internal static class Bodies
{
    /// <summary>The subject of a sentence about one body, with its place when there are several.</summary>
    public static string Describe(Discretization model, int body)
    {
        if (model.BodyCount == 1)
            return "The domain";
        (double, long)[] candidates =
        [
            .. model.OwnCells.Where(cell => model.BodyOf(cell) == body)
                .Select(cell => (-model.Cuts[cell].VolumeFraction, model.Cuts.Cells[cell])).Order().Take(1),
        ];
        (_, long fullest) = model.Ranks.Gather(candidates).Min();
        bool isHere = candidates is [(_, var own)] && own == fullest;
        string place = string.Concat(
            model.Ranks.GatherText(isHere ? model.Aggregates.Graph.PlaceOf(model.Cuts.Find(fullest)) : ""));
        return $"The body at {place}, one of {model.BodyCount} separate bodies,";
    }
}
