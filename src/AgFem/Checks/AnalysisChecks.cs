namespace AgFem.Checks;

/// <summary>Refuses what an analysis cannot be combined with.</summary>
internal static class AnalysisChecks
{
    public static void Check(Problem problem)
    {
        if (problem.Analysis is null)
            return;
        Refuse(
            problem.Solver.Spectrum || problem.Solver.KeepMatrix,
            "analysis.type",
            "The spectrum and the matrix are those of a static analysis. Leave them out, or leave out [analysis].");
        if (problem.Analysis is not Transient transient)
        {
            Refuse(
                problem.Adapt?.Goals.HasFlag(AdaptGoals.Energy) == false,
                "adapt.goals",
                "Modes are refined for their frequencies, not for probes or the peak. Leave adapt.goals out.");
            return;
        }

        Refuse(
            problem.Physics is Elasticity,
            "analysis.type",
            "A transient analysis is for poisson. For the vibration of an elastic body, take type = \"modes\".");
        Refuse(
            problem.Adapt is not null,
            "adapt",
            "A transient analysis keeps one grid, so it cannot have [adapt]. Refine by hand, with [[refine]].");
        Refuse(
            transient.End / transient.Step is < 2 or > Limits.TimeSteps,
            "analysis.step",
            $"analysis.step must part analysis.end into 2 to {Limits.TimeSteps} steps. Change it, or leave it out.");
        Refuse(
            problem.Domain.Dimension == 2 && transient.Initial?.Expression?.Uses(2) == true,
            "analysis.initial",
            "analysis.initial uses z, but the domain is 2D. Write it in x and y.");
    }

    private static void Refuse(bool isWrong, string key, string message)
    {
        if (isWrong)
            throw new InputException(message, key);
    }
}
