using AgFem.Discretization;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Solving;

/// <summary>Measures the distance from the exact solution, with rules that are finer than those of the solve.</summary>
internal sealed class ErrorIntegral
{
    private readonly DiscreteProblem model;
    private readonly ICellField field;
    private readonly Field[] exact, gradient;
    private readonly double[] wholePoints, wholeWeights;

    private ErrorIntegral(DiscreteProblem model, ICellField field, Field[] exact)
    {
        (this.model, this.field, this.exact) = (model, field, exact);
        int dimension = model.Grid.Dimension, perAxis = model.Space.Basis.Order + 2;
        gradient = [.. exact.SelectMany(
            u => Enumerable.Range(0, dimension).Select(axis => new Field(u.Expression!.Derivative(axis))))];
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
        model.Workers.For(model.OwnCells.Length, () => new Scratch(), (own, scratch) =>
        {
            int cell = model.OwnCells[own];
            scratch.Reset();
            sums[cell] = !model.Mesh[cell].IsCut
                ? OnRule(cell, wholePoints, WholeWeights(cell, scratch), offset(cell), scratch)
                : model.Mesh.WithAccurateRule(cell, rule =>
                {
                    Span<double> weights = scratch.Take(rule.Count);
                    Span<double> points = scratch.Take(weights.Length * model.Grid.Dimension);
                    rule.CopyTo(points, weights);
                    return OnRule(cell, points, weights, offset(cell), scratch);
                });
        });
        return sums;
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
        (double error, double errorSquare, double square) = Compare(sites, exact, values, weights, offset);
        (_, double gradientErrorSquare, double gradientSquare) = Compare(sites, gradient, slopes, weights, 0);
        double volume = model.Mesh[cell].VolumeFraction * model.Grid.VolumeOf(model.Mesh.CellOf(cell));
        return new Sums(volume, error, errorSquare, square, gradientErrorSquare, gradientSquare);
    }

    private static (double Error, double ErrorSquare, double Square) Compare(
        Sites sites, Field[] expected, ReadOnlySpan<double> interleaved, ReadOnlySpan<double> weights, double offset)
    {
        double sum = 0, errorSquare = 0, square = 0;
        for (int k = 0; k < expected.Length; k++)
        {
            Span<double> values = sites.ValuesOf(expected[k]);
            for (int q = 0; q < values.Length; q++)
            {
                double error = interleaved[(q * expected.Length) + k] - values[q] - offset;
                sum += weights[q] * error;
                errorSquare += weights[q] * error * error;
                square += weights[q] * values[q] * values[q];
            }
        }

        return (sum, errorSquare, square);
    }

    private readonly record struct Sums(
        double Volume,
        double Error,
        double ErrorSquare,
        double Square,
        double GradientErrorSquare,
        double GradientSquare)
    {
        public static Sums operator +(Sums a, Sums b) => new(
            a.Volume + b.Volume,
            a.Error + b.Error,
            a.ErrorSquare + b.ErrorSquare,
            a.Square + b.Square,
            a.GradientErrorSquare + b.GradientErrorSquare,
            a.GradientSquare + b.GradientSquare);
    }
}
