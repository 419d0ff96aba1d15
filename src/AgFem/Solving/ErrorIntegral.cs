using AgFem.Discretization;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Solving;

/// <summary>Measures the distance from the exact solution, with rules that are fine enough for its square.</summary>
internal sealed class ErrorIntegral
{
    /// <summary>A fitted rule's terms may cancel to this share of their sum before rounding shows in a norm.</summary>
    private const double LeastLeftByCancelling = 1e-9;

    private readonly DiscreteProblem model;
    private readonly ICellField field;
    private readonly Field[] exact, gradient;
    private readonly double[] wholePoints, wholeWeights;

    /// <summary>Whether the error has no higher degree than the space, so that the solve's rules serve.</summary>
    private readonly bool isPolynomial;

    private ErrorIntegral(DiscreteProblem model, ICellField field, Field[] exact)
    {
        (this.model, this.field, this.exact) = (model, field, exact);
        int dimension = model.Grid.Dimension, perAxis = model.Space.Basis.Order + 2;
        gradient = [.. exact.SelectMany(
            u => Enumerable.Range(0, dimension).Select(axis => new Field(u.Expression!.Derivative(axis))))];
        isPolynomial = exact.All(u => u.Expression!.IsPolynomial(model.Space.Basis.Order));
        perAxis -= isPolynomial ? 1 : 0;
        var whole = FittedRule.Gaussian(dimension, Box3.Unit, perAxis, cellVolume: 1);
        (wholePoints, wholeWeights) = (new double[whole.Count * dimension], new double[whole.Count]);
        whole.CopyTo(wholePoints, wholeWeights);
    }

    /// <summary>Null without an exact solution. On a floating body a constant is no error.</summary>
    public static ErrorNorms? Measure(DiscreteProblem model, ICellField field)
    {
        if (model.Equation!.Exact is not { } exact)
            return null;
        var integral = new ErrorIntegral(model, field, exact);
        int[] floating = FlatEquation.FloatingIndices(model);
        Sums[] cells = integral.OnCells(_ => 0);
        if (model.FloatingBodies.Length > 0 && !model.Equation.IsElasticity)
        {
            var bodies = new Sums[model.FloatingBodies.Length];
            foreach ((int cell, int body) in floating.Index().Where(at => at.Item >= 0))
                bodies[body] += cells[cell];
            bodies = model.Ranks.Reduce(bodies, (a, b) => a + b);
            cells = integral.OnCells(
                cell => floating[cell] < 0 ? 0 : bodies[floating[cell]].Error / bodies[floating[cell]].Volume);
        }

        Sums total = model.Ranks.Reduce([cells.Aggregate(default(Sums), (a, b) => a + b)], (a, b) => a + b)[0];
        if (!double.IsFinite(total.ErrorSquare + total.GradientErrorSquare))
            throw new InputException(
                "physics.exact or its gradient is not finite in the domain. Check the expression.", "physics.exact");

        // Against an exact solution of norm zero, the absolute error stands in for the relative one.
        static double Root(double square, double norm = 0) => Math.Sqrt(norm > 0 ? square / norm : square);
        return new ErrorNorms(
            Root(total.ErrorSquare),
            Root(total.GradientErrorSquare),
            Root(total.ErrorSquare, total.Square),
            Root(total.GradientErrorSquare, total.GradientSquare));
    }

    private Sums[] OnCells(Func<int, double> offset)
    {
        var sums = new Sums[model.Mesh.Count];
        model.Workers.For(model.OwnCells.Length, () => new Scratch(), (place, scratch) =>
        {
            int cell = model.OwnCells[place];
            scratch.Reset();
            sums[cell] = model.Mesh[cell].Volume is not { } own
                ? OnRule(cell, wholePoints, WholeWeights(cell, scratch), offset(cell), scratch)
                : isPolynomial && OnRule(cell, own, offset(cell), scratch) is { IsSound: true } found ? found
                : model.Mesh.WithAccurateRule(cell, rule => OnRule(cell, rule, offset(cell), scratch));
        });
        return sums;
    }

    private Sums OnRule(int cell, VolumeRule rule, double offset, Scratch scratch)
    {
        Span<double> weights = scratch.Take(rule.Count), points = scratch.Take(weights.Length * model.Grid.Dimension);
        rule.CopyTo(points, weights);
        return OnRule(cell, points, weights, offset, scratch);
    }

    private Span<double> WholeWeights(int cell, Scratch scratch)
    {
        double volume = model.Grid.VolumeOf(model.Mesh.CellOf(cell));
        Span<double> weights = scratch.Take(wholeWeights.Length);
        for (int q = 0; q < weights.Length; q++)
            weights[q] = volume * wholeWeights[q];
        return weights;
    }

    private Sums OnRule(int cell, Span<double> points, Span<double> weights, double offset, Scratch scratch)
    {
        Span<double> values = scratch.Take(weights.Length * exact.Length);
        Span<double> slopes = scratch.Take(weights.Length * gradient.Length);
        field.Evaluate(cell, points, values, slopes);
        var sites = new Sites(model.Mesh, cell, points, scratch);
        (double error, double errorSquare, double square, bool isSound) =
            Compare(sites, exact, values, weights, offset);
        (_, double gradientErrorSquare, double gradientSquare, bool areSlopesSound) =
            Compare(sites, gradient, slopes, weights, 0);
        double volume = model.Mesh[cell].VolumeFraction * model.Grid.VolumeOf(model.Mesh.CellOf(cell));
        return new Sums(volume, error, errorSquare, square, gradientErrorSquare, gradientSquare)
        {
            IsSound = isSound && areSlopesSound,
        };
    }

    private static (double Error, double ErrorSquare, double Square, bool IsSound) Compare(
        Sites sites, Field[] expected, ReadOnlySpan<double> interleaved, ReadOnlySpan<double> weights, double offset)
    {
        double sum = 0, errorSquare = 0, square = 0, uncancelled = 0;
        for (int k = 0; k < expected.Length; k++)
        {
            Span<double> values = sites.ValuesOf(expected[k]);
            for (int q = 0; q < values.Length; q++)
            {
                double error = interleaved[(q * expected.Length) + k] - values[q] - offset;
                sum += weights[q] * error;
                errorSquare += weights[q] * error * error;
                uncancelled += Math.Abs(weights[q]) * error * error;
                square += weights[q] * values[q] * values[q];
            }
        }

        return (sum, errorSquare, square, errorSquare >= LeastLeftByCancelling * uncancelled);
    }

    private readonly record struct Sums(
        double Volume,
        double Error,
        double ErrorSquare,
        double Square,
        double GradientErrorSquare,
        double GradientSquare)
    {
        /// <summary>False where negative weights have cost too many digits.</summary>
        public bool IsSound { get; init; }

        public static Sums operator +(Sums a, Sums b) => new(
            a.Volume + b.Volume,
            a.Error + b.Error,
            a.ErrorSquare + b.ErrorSquare,
            a.Square + b.Square,
            a.GradientErrorSquare + b.GradientErrorSquare,
            a.GradientSquare + b.GradientSquare);
    }
}
