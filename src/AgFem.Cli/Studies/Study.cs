namespace AgFem.Cli.Studies;

/// <summary>Something that is measured or varied.</summary>
/// <param name="Key">Its column in the CSV file, and its key in JSON.</param>
/// <param name="Label">Its name on an axis.</param>
/// <param name="IsLogarithmic">Whether its axis is.</param>
/// <param name="HasRate">Whether the observed rate of convergence is reported beside it.</param>
internal sealed record Quantity(string Key, string Label, bool IsLogarithmic = true, bool HasRate = false)
{
    public static Quantity Cells { get; } = new("cells", "cells along the side");

    public static Quantity Order { get; } = new("order", "order m", IsLogarithmic: false);

    public static Quantity Dofs { get; } = new("dofs", "unknowns");

    public static Quantity L2 { get; } = new("l2", "relative L2 error");

    public static Quantity H1 { get; } = new("h1", "relative H1 error");

    public static Quantity Condition { get; } = new("condition", "condition number (1-norm, condensed)");
}

/// <summary>One computation of a study.</summary>
/// <param name="Setup">The model. Each has a row of panels.</param>
/// <param name="Method">What is compared. Each has a style of line.</param>
/// <param name="Order">The order of the space. Each has a colour.</param>
/// <param name="X">The value of what is varied.</param>
/// <param name="Measure">Gives one value for each quantity of the figure; NaN where there is none.</param>
internal sealed record Trial(string Setup, string Method, int Order, double X, Func<Bench, double[]> Measure);

/// <summary>One plot and its table: a panel for each set-up and quantity.</summary>
internal sealed record Figure(string Name, Quantity X, Quantity[] Quantities, IEnumerable<Trial> Trials)
{
    /// <summary>The values over <see cref="X"/> are drawn as box plots instead of lines.</summary>
    public bool IsSpread { get; init; }

    /// <summary>Makes the PNG file of a figure that is no set of lines or boxes.</summary>
    public Func<IReadOnlyList<Outcome>, byte[]>? Draw { get; init; }

    /// <summary>Lines that sum up the outcomes.</summary>
    public Func<IReadOnlyList<Outcome>, string>? Remark { get; init; }
}

/// <summary>What a trial gave. A solve that failed has no values, and its message as the note.</summary>
internal sealed record Outcome(Trial Trial, double[] Values, string Note);

/// <summary>An experiment, at its default size or at full size.</summary>
internal sealed record Study(string Name, string Description, Func<bool, IEnumerable<Figure>> Figures);

/// <summary>Runs the solves of a trial, and gathers their warnings.</summary>
internal sealed class Bench(int? threads, CancellationToken cancellation)
{
    /// <summary>The experiments measure the space, so they leave out the error of an iteration.</summary>
    public static SolverSettings Direct { get; } = new() { Type = SolverKind.Direct };

    public List<string> Warnings { get; } = [];

    public double[] Solve(Problem problem, Func<Solution, double[]> read)
    {
        using Solution solution = (problem with { Threads = threads }).Solve(cancellation: cancellation);
        Warnings.AddRange(solution.Warnings);
        return read(solution);
    }

    /// <summary>The L2 error, the H1 error and, if it is asked for, the condition number.</summary>
    public double[] ErrorsAndCondition(Problem problem, bool withCondition = true) =>
        Solve(
            problem with
            {
                Solver = Direct with { Spectrum = withCondition },
            },
            solution =>
                [
                    solution.Errors!.L2Relative,
                    solution.Errors.H1Relative,
                    solution.Spectrum?.ConditionEstimate ?? double.NaN,
                ]);
}
