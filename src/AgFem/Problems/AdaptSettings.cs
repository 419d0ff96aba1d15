namespace AgFem;

/// <summary>The numbers that adaptation brings within its tolerance.</summary>
[Flags]
public enum AdaptGoals
{
    /// <summary><see cref="Solution.Energy"/>.</summary>
    Energy = 1,

    /// <summary>The value, and the gradient or stress, at each probe.</summary>
    Probes = 2,

    /// <summary><see cref="Solution.Peak"/>.</summary>
    Peak = 4,
}

/// <summary>Asks for the grid to be refined until the estimated errors are small.</summary>
public sealed record AdaptSettings
{
    internal const AdaptGoals AllGoals = AdaptGoals.Energy | AdaptGoals.Probes | AdaptGoals.Peak;

    /// <summary>Settings with a tolerance, all goals, and no limit but memory.</summary>
    public AdaptSettings(double tolerance) => Tolerance = tolerance;

    /// <summary>
    /// The error to reach, relative to each number, but to no less than a tenth of its field's largest regular value.
    /// </summary>
    public double Tolerance
    {
        get;
        init => field = value is > 0 and < 1
            ? value
            : throw new InputException(
                "adapt.tolerance is a relative error, and must lie between 0 and 1, such as 0.01 for 1%.",
                "adapt.tolerance");
    }

    /// <summary>The numbers that must meet it. The default is all of them.</summary>
    public AdaptGoals Goals
    {
        get;
        init => field = value != 0 && (value & ~AllGoals) == 0
            ? value
            : throw new InputException("adapt.goals must hold one or more of energy, probes and peak.", "adapt.goals");
    } = AllGoals;

    /// <summary>The most unknowns that refinement may lead to, or null for what memory allows.</summary>
    public long? MaxDofs
    {
        get;
        init => field = value is null or > 0
            ? value
            : throw new InputException("adapt.max_dofs must be positive, such as 2000000.", "adapt.max_dofs");
    }
}
