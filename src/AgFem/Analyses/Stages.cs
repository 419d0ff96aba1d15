using System.Diagnostics;
using AgFem.Checks;
using AgFem.Diagnostics;
using AgFem.Discretization;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Solving;

namespace AgFem.Analyses;

/// <summary>
/// The way from a set-up to a checked discrete problem. All ranks take each stage together. For a finer grid, refine
/// the tree, cut it with <see cref="CutDomain.Of"/>, and call <see cref="Discretize(ProblemSetup, CutDomain)"/> again.
/// </summary>
internal static class Stages
{
    public static DiscreteProblem Discretize(ProblemSetup setup) => Discretize(setup, FirstCut(setup));

    /// <summary>The domain on the grid that the problem gives, with what it refines by hand.</summary>
    public static CutDomain FirstCut(ProblemSetup setup)
    {
        SameProblem.Check(setup.Problem, setup.Equation, setup.Grid, setup.Ranks);

        // Data that is constant is judged as the checks are made, which saves cutting for nothing.
        _ = DataChecks.Of(setup);
        if (setup.WillSolve)
            Assemblies.Check(setup);
        setup.Report(Stage.Cut);
        setup.Budget.CheckBeforeCutting(setup.Workers);
        var uniform = CutDomain.Of(setup, new CellTree(setup.Grid));
        setup.Budget.Check(uniform.CutCount + uniform.InteriorCount, uniform.CutCount);
        return ManualRefinement.Apply(setup, uniform);
    }

    public static DiscreteProblem Discretize(ProblemSetup setup, CutDomain domain)
    {
        var clock = Stopwatch.StartNew();
        Problem problem = setup.Problem;
        Measures measures = setup.Ranks.Reduce([Measures.Of(domain.Own)], (a, b) => a + b)[0];
        List<string> warnings = [.. problem.Notes, .. problem.Domain.Notes, .. measures.Warnings(setup.Grid)];
        double[] areas = setup.Boundaries.Measure(domain.Own, setup.Ranks, warnings);
        foreach ((int i, IReadOnlyList<double> probe) in problem.Probes.Index())
            domain.Locate(probe, $"output.probes[{i}]", setup.Ranks, out _);
        foreach (DataChecks checks in DataChecks.Of(setup))
            checks.CheckOn(domain.Own, warnings);

        setup.Report(Stage.Space);
        DiscreteProblem model = DiscreteProblem.On(setup, domain) with
        {
            Measures = measures,
            BoundaryAreas = areas,
            Couples = Couples.Of(setup, domain.Own),
        };
        warnings.AddRange(GapWarnings.Of(model.Aggregates.Ghosted, out string? hairline));
        warnings.AddRange(model.Aggregates.Warnings);
        double ofData = DataSurvey.Run(model, warnings);
        if (problem.Adapt is null)
            warnings.AddRange(AdvectionChecks.Unresolved(model));
        if (problem.Analysis is null)
            warnings.AddRange(AdvectionChecks.FreeInflow(model));
        return InertiaRelief.Balance(model with { FloatingBodies = CheckPosedness(model, hairline, warnings) }) with
        {
            RuleError = ofData + measures.SingularDoubt(setup.Grid),
            Warnings = warnings,
            Seconds = new StageSeconds { Cut = domain.Seconds, Space = clock.Elapsed.TotalSeconds },
        };
    }

    /// <summary>Returns the floating bodies.</summary>
    private static int[] CheckPosedness(DiscreteProblem model, string? hairline, List<string> warnings)
    {
        // With mass or capacity, a body need not be held.
        if (model.Problem.Analysis is not null)
            return [];
        try
        {
            if (model.Equation is { IsElasticity: false })
                return FluxBalance.FloatingBodies(model, warnings);
            if (model.Equation is not null)
                return RigidMotions.FreeBodies(model, warnings);
        }
        catch (InputException fault) when (!model.Setup.WillSolve)
        {
            warnings.Add(fault.Message);
        }
        catch (InputException fault) when (hairline is not null)
        {
            // The error ends the run before any warning is shown, and this one is the likely cause.
            throw new InputException($"{fault.Message} {hairline}", fault.Key, fault);
        }

        return [];
    }
}
