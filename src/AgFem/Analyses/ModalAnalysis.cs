using System.Diagnostics;
using AgFem.Checks;
using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Estimates;
using AgFem.Interop;
using AgFem.Numerics;
using AgFem.Solving;

namespace AgFem.Analyses;

/// <summary>Finds natural modes, and estimates the errors of their frequencies.</summary>
internal static class ModalAnalysis
{
    /// <summary>
    /// Free bodies are shifted by this share of a stocky body's lowest eigenvalue: near that of a slender one, and far
    /// above the rounding of K.
    /// </summary>
    private const double Shift = 1e-3;

    public static Solution Solve(DiscreteProblem model, NaturalModes analysis)
    {
        int rigid = model.Equation!.IsElasticity ? RigidMotions.Count(model) : FluxBalance.UnheldCount(model);
        CheckSize(model, analysis.Count, rigid);
        double unit = TypicalEigenvalue(model);

        model.Report(Stage.Assembly);
        NativeStatus.Start();
        var clock = Stopwatch.StartNew();
        using var mass = NativeSystem.Assemble(model, new OperatorWeights(0, 1));
        using var inverse = new InverseOperator(model);
        inverse.Use(ShiftFor(model, rigid, unit));
        double assembly = clock.Elapsed.TotalSeconds;

        model.Report(Stage.Solve);
        clock.Restart();
        var solver = new EigenSolver(new UnfittedPencil(model, inverse, mass), unit);
        EigenPair[] pairs = Flexible(model, solver.Lowest(analysis.Count, rigid), rigid);

        // Rounding harms the lowest mode most. It is judged as the response to its own inertia.
        inverse.Solve(new FreeVectors(model).Times(pairs[0].Value + inverse.Mass, pairs[0].Momentum));
        inverse.System.ReleaseSolver();
        double solve = clock.Elapsed.TotalSeconds;

        model.Report(Stage.Output);
        clock.Restart();
        SystemResults[] shapes = Array.ConvertAll(pairs, pair => inverse.System.Results(pair.Vector));
        var solution = new Solution(model, shapes[0].Field)
        {
            Energy = shapes[0].Totals.energy,
            RigidModes = rigid,
            AlgebraicError = AlgebraicError.Of(shapes[0].Totals),
            Spectral = (inverse.Mass, unit),
            Solver = Solver.ReportOf(model.Setup, inverse.Report),
            Inertia = new InertialLoad(shapes[0].Field, pairs[0].Value),
            Warnings = [.. model.Warnings, .. SolutionChecks.Judge(model.Problem, inverse.Report, shapes[0].Totals)],
            Seconds = model.Seconds with { Assembly = assembly, Solve = solve, Output = clock.Elapsed.TotalSeconds },
        };
        solution.Owned.AddRange(shapes.Select(shape => shape.Field));
        solution.Modes = [.. pairs.Zip(shapes, (pair, shape) => new Mode(solution, pair.Value, shape.Field))];
        foreach (Mode mode in solution.Modes)
            mode.Probes = [.. model.Problem.Probes.Select(point => mode.At(point))];
        return solution;
    }

    /// <summary>
    /// An eigenvalue is twice the energy of its mode, and errs by twice the energy of the mode's error. A frequency
    /// errs by half that share. Rounding acts on the shifted eigenvalue.
    /// </summary>
    public static Reading[] Estimate(Solution solution, Indicators ofFirst) => [.. solution.Modes.Select((mode, i) =>
    {
        DiscreteProblem model = solution.Discretization;
        Indicators indicators = i == 0
            ? ofFirst
            : new Indicators(new SolvedField(model, mode.Values) { Inertia = new(mode.Values, mode.Eigenvalue) });
        double factor = mode.Frequency / mode.Eigenvalue;
        double algebraic = solution.AlgebraicError.Value * (mode.Eigenvalue + solution.Spectral.Shift) / 2;
        mode.Estimate = (factor * Math.Max(indicators.Sum, algebraic)) + (Estimation.Rounding * mode.Frequency);
        return new Reading(
            AdaptGoals.Energy, $"the frequency of mode {i + 1}", mode.Estimate, mode.Frequency, null, false)
        {
            Shares = Array.ConvertAll(model.OwnCells, element => factor * indicators.Elements[element].Energy),
        };
    })];

    /// <summary>The multiple of M that makes K positive definite.</summary>
    private static double ShiftFor(DiscreteProblem model, int rigid, double unit)
    {
        double fastest = 0;
        foreach (int element in model.OwnCells)
        {
            if (model.EquationOf(element) is not { Reaction: { } reaction } own || !own.MayGrowOn(model.Grid.Box))
                continue;
            CellPoints points = model.Data.ForLaw(element, own) is { } rule
                ? CellPoints.Of(model.Mesh, element, rule, 0)
                : CellPoints.Inside(model.Mesh, element, model.Problem.Space.Order + 2);
            fastest = points.ValuesOf(Fields.Quotient(reaction, own.Density)).Select(c => -c).Append(fastest).Max();
        }

        fastest = model.Ranks.Max(fastest);
        return rigid > 0 || fastest > 0 ? (Shift * unit) + fastest : 0;
    }

    /// <summary>The pairs after those of the rigid motions.</summary>
    private static EigenPair[] Flexible(DiscreteProblem model, EigenPair[] pairs, int rigid)
    {
        double lowest = pairs.Min(pair => pair.Value), first = pairs[rigid].Value;
        double blur = pairs.Take(rigid).Select(pair => Math.Abs(pair.Value)).DefaultIfEmpty().Max();
        if (blur < EigenSolver.LargestMismatch * first)
            return pairs[rigid..];
        if (lowest <= 0 && Array.Find(model.Setup.Regions.Materials, own => own.MayGrowOn(model.Grid.Box)) is { } grows)
        {
            throw new InputException(
                $"With {grows.ReactionKey}, the lowest eigenvalue is {lowest:G6}, which has no frequency. Add a "
                + "multiple of the capacity to the reaction: it raises all eigenvalues by that factor.",
                grows.ReactionKey);
        }

        throw new NumericalException(
            $"Rounding blurs the lowest mode with a rigid motion. {SolutionChecks.Advice(model.Problem)}");
    }

    private static void CheckSize(DiscreteProblem model, int count, int rigid)
    {
        long vectors = EigenSolver.VectorsFor(count, rigid);
        if (model.FreeDofs < vectors)
        {
            throw new InputException(
                $"The grid has {model.FreeDofs} unknowns, too few for {count} modes. Raise grid.cells or space.order.",
                "analysis.count");
        }

        double entries = (double)(vectors + count + rigid) * model.FreeDofs;
        if (entries > Math.Min(Array.MaxLength, model.Ranks.MemoryAtHand(model.Workers.Threads) / sizeof(double)))
        {
            throw new InputException(
                $"{count} modes of {model.FreeDofs} unknowns do not fit in memory. Lower analysis.count or grid.cells.",
                "analysis.count");
        }
    }

    /// <summary>The mean modulus, over the mean density and the square of the model's size.</summary>
    private static double TypicalEigenvalue(DiscreteProblem model)
    {
        double[] sums = new double[2];
        foreach (int element in model.OwnCells)
        {
            Vec3 centre = model.Grid.ToModel(model.Mesh.CellOf(element), model.Mesh[element].PhysicalBox.Center);
            Field[] law = [model.EquationOf(element).Modulus, model.EquationOf(element).Density];
            if (!Array.TrueForAll(law, FitPolicy.IsConstant) && !model.Mesh.Holds(element, centre))
                continue;
            for (int k = 0; k < sums.Length; k++)
                sums[k] += model.Mesh.VolumeOf(element) * law[k].Evaluate(centre);
        }

        sums = model.Ranks.Sum(sums);
        double typical = sums[0] / sums[1] / Math.Pow(model.Grid.Box.Size.MaxAbs, 2);
        return typical > 0 && double.IsFinite(typical) ? typical : 1;
    }
}
