namespace AgFem;

/// <summary>How an adaptive run went.</summary>
public sealed record AdaptReport
{
    internal AdaptReport(bool converged, IReadOnlyList<AdaptStep> steps) => (Converged, Steps) = (converged, steps);

    /// <summary>
    /// Whether the goals met the tolerance. A stress at a point where it has no limit is no goal, and gets a warning.
    /// </summary>
    public bool Converged { get; }

    /// <summary>One for each solve. The last is the solution's.</summary>
    public IReadOnlyList<AdaptStep> Steps { get; }
}

/// <summary>
/// One solve of an adaptive run. The progress that is passed to <see cref="Problem.Solve"/> is told of each, if it is
/// also an <see cref="IProgress{T}"/> of steps.
/// </summary>
public sealed record AdaptStep
{
    internal AdaptStep(Solution solution, double error, TimeSpan time) =>
        (Dofs, Energy, EnergyEstimate, Peak, Error, Seconds) =
            (solution.Dofs, solution.Energy, solution.EnergyEstimate, solution.Peak, error, time.TotalSeconds);

    /// <summary>The count of free unknowns.</summary>
    public long Dofs { get; }

    /// <summary>See <see cref="Solution.Energy"/>.</summary>
    public double Energy { get; }

    /// <summary>See <see cref="Solution.EnergyEstimate"/>.</summary>
    public double EnergyEstimate { get; }

    /// <summary>See <see cref="Solution.Peak"/>.</summary>
    public HotSpot? Peak { get; }

    /// <summary>The largest estimated relative error of the goals, to hold against the tolerance.</summary>
    public double Error { get; }

    /// <summary>The time of the step, with the refinement that led to it.</summary>
    public double Seconds { get; }
}
