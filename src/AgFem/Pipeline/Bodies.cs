namespace AgFem.Pipeline;

internal static class Bodies
{
    /// <summary>The subject of a sentence about one body, with its place when there are several.</summary>
    public static string Describe(Discretization model, int body)
    {
        if (model.Aggregates.BodyCount == 1)
            return "The domain";
        int fullest = Enumerable.Range(0, model.Cuts.Count)
            .Where(cell => model.Aggregates.BodyOf(cell) == body)
            .MaxBy(cell => model.Cuts[cell].VolumeFraction);
        string place = model.Aggregates.Graph.PlaceOf(fullest);
        return $"The body at {place}, one of {model.Aggregates.BodyCount} separate bodies,";
    }
}
