using System.Globalization;
using AgFem.Cli.Studies;
using AgFem.Grids;
using AgFem.Spaces;
using MathNet.Numerics.LinearAlgebra;

namespace AgFem.Cli.Tests;

/// <summary>Holds the space against the eigenvalues of an independent implementation.</summary>
public class SpectraTests
{
    private static IEnumerable<string> Rows =>
        File.ReadLines(Path.Combine(AppContext.BaseDirectory, "spectra.csv")).Skip(1);

    [Test]
    public void Rows_HoldNoRoundOffInPlaceOfZeros()
    {
        // The far vertex takes all 5 functions of the root, and the 3 bubbles take 3, 2 and 1; so do the root's own.
        var rod = BlockExperiment.OneAggregate(1, 2, new SpaceOptions(4));

        Assert.That(rod.Space.Constraints.Weights, Has.Length.EqualTo(5 + 6 + 6));
    }

    [TestCaseSource(nameof(Rows))]
    public void Spectrum_MatchesTheReference(string row)
    {
        string[] fields = row.Split(',');
        double Number(int field) => double.Parse(fields[field], CultureInfo.InvariantCulture);
        var options = new SpaceOptions((int)Number(2)) { Basis = Enum.Parse<BasisKind>(fields[1], ignoreCase: true) };

        double[] found;
        if (fields[0] == "strip")
        {
            int n = (int)Number(3);
            var strip = new BlockExperiment([n + Number(4), n], new Index3(n, n, 1), [0, 2, 3], options);
            found = [double.NaN, double.NaN, .. Extremes(Condensed(strip))];
        }
        else
        {
            var block = BlockExperiment.OneAggregate(fields[0][5] - '0', Number(3), options);
            found = [.. new[] { block.Mass, block.Stiffness }.Select(CreateMatrix.DenseOfArray).SelectMany(Extremes)];
        }

        foreach (int k in Enumerable.Range(0, 4).Where(k => fields[5 + k] != ""))
            Assert.That(found[k], Is.EqualTo(Number(5 + k)).Within(0.01).Percent, $"column {6 + k}");
    }

    private static double[] Extremes(Matrix<double> matrix)
    {
        double[] values = [.. matrix.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real)];
        return [values.Min(), values.Max()];
    }

    // Gaussian elimination of the cells' bubbles, which skips the many zeros.
    private static Matrix<double> Condensed(BlockExperiment strip)
    {
        (AggregatedSpace space, double[,] matrix) = (strip.Space, strip.Stiffness);
        int[] inside = space.Basis.NFaces.SingleOrDefault(local => local.Spans(0) && local.Spans(1))?.Functions ?? [];
        List<int> kept = [.. Enumerable.Range(0, space.FreeCount)];
        bool IsBubble(int unknown) => inside.Contains((int)(space.Slots[unknown] % space.Basis.Count));
        foreach (int bubble in kept.FindAll(IsBubble))
        {
            kept.Remove(bubble);
            List<int> coupled = kept.FindAll(other => matrix[bubble, other] != 0);
            foreach (int i in coupled)
            {
                foreach (int j in coupled)
                    matrix[i, j] -= matrix[bubble, i] * matrix[bubble, j] / matrix[bubble, bubble];
            }
        }

        return CreateMatrix.Dense(kept.Count, kept.Count, (i, j) => matrix[kept[i], kept[j]]);
    }
}
