namespace AgFem.Tests.Solving;

public class SpectrumTests
{
    private static readonly SolverSettings Analysed = new() { Spectrum = true, KeepMatrix = true };

    private static Problem Strip(double fraction, SpaceSettings space) =>
        new(Shape.Box([-1, -1], [8 + fraction, 9]).Named("a"))
        {
            Grid = new(16, 8) { Min = [0, 0], Max = [16, 8] },
            Space = space with { Roots = RootRule.Interior },
            Physics = new Poisson { Source = 1 },
            Boundaries = [Boundary.On("grid.xmin", "grid.ymin", "grid.ymax").Value(0)],
        };

    // The values come from an independent implementation.
    [TestCase(BasisKind.Lagrange, 3, 1e-8, 0.03531099, 5.332851)]
    [TestCase(BasisKind.Lagrange, 5, 1 - 1e-8, 0.02334335, 2076890)]
    [TestCase(BasisKind.Modal, 5, 1e-8, 0.03678309, 4.165586)]
    [TestCase(BasisKind.Modal, 3, 1 - 1e-8, 0.1279028, 44.90527)]
    [TestCase(BasisKind.Trunk, 5, 1 - 1e-8, 0.148535, 130.4593)]
    public void CondensedSpectrum_MatchesTheReference(
        BasisKind basis, int order, double fraction, double min, double max)
    {
        Spectrum spectrum = Strip(fraction, new() { Order = order, Basis = basis }).Numbers(Analysed).Spectrum;
        Assert.That(new[] { spectrum.Min, spectrum.Max }, Is.EqualTo(new[] { min, max }).Within(0.01).Percent);
    }

    [Test]
    public void CondensedMatrix_IsTheSchurComplementOfTheFullOne()
    {
        Solution solution =
            (Models.Round(2, 7, 2) with { Space = new() { Basis = BasisKind.Modal } }).Numbers(Analysed);
        double[,] full = Dense(solution.Matrix), condensed = Dense(solution.CondensedMatrix);
        long[] slots = solution.Discretization.Space.Slots;
        ILookup<bool, int> isBubble =
            Enumerable.Range(0, (int)solution.Dofs).ToLookup(unknown => slots[unknown] % 9 == 4);
        foreach (int bubble in isBubble[true])
            Exchange(full, bubble);

        int[] rest = [.. isBubble[false]];
        Assert.That(rest, Has.Length.EqualTo(solution.CondensedMatrix.RowCount).And.Length.LessThan(solution.Dofs));
        Assert.That(from i in rest from j in rest select full[i, j], Is.EqualTo(condensed.Cast<double>()).Within(1e-9));
    }

    [Test]
    public void ConditionEstimate_IsCloseBelowTheTrueOne()
    {
        Solution solution = Models.Round(2, 7, 3).Numbers(Analysed);
        double[,] matrix = Dense(solution.Matrix);
        int[] all = [.. Enumerable.Range(0, (int)solution.Dofs)];
        double Norm() => all.Max(j => all.Sum(i => Math.Abs(matrix[i, j])));
        double norm = Norm();
        foreach (int pivot in all)
            Exchange(matrix, pivot);
        Assert.That(solution.FullSpectrum.ConditionEstimate / (norm * Norm()), Is.InRange(0.3, 1 + 1e-9));
    }

    [Test]
    public void Conditioning_IgnoresASliverUnlessNothingIsAggregated([Values] AggregationKind aggregation)
    {
        double Condition(double fraction)
        {
            Spectrum spectrum = Strip(fraction, new() { Aggregation = aggregation }).Numbers(Analysed).FullSpectrum;
            return spectrum.Max / spectrum.Min;
        }

        Assert.That(Condition(1e-4) / Condition(1e-2),
            aggregation == AggregationKind.None ? Is.GreaterThan(1e4) : Is.LessThan(1.5));
    }

    [Test]
    public void WeakAggregation_ConvergesAtTheOptimalRate([Values(1, 3)] int order, [Values] bool isElastic)
    {
        double Error(int cells)
        {
            Problem disk = Models.Round(2, cells, order);
            disk = disk with { Space = disk.Space with { Aggregation = AggregationKind.Weak } };
            return (isElastic ? disk.Elastic() : disk).Numbers().Errors.L2;
        }

        Assert.That(Math.Log2(Error(16) / Error(32)), Is.GreaterThan(order + 0.8));
    }

    // Elimination without pivoting meets only positive pivots exactly when the matrix is positive definite.
    [Test]
    public void NitscheMatrix_IsPositiveDefiniteOnSliversAndThinWalls(
        [Values(1e-10, 1e-3, 0.05)] double width, [Values(1, 3)] int order,
            [Values(AggregationKind.Strong, AggregationKind.Weak)] AggregationKind aggregation)
    {
        Shape fin = Shape.Box([2, 1.3], [4.7, 1.3 + Math.Max(width, 0.02)]);
        Solution solution = new Problem(Shape.Box([1 - width, 0.4], [3 + width, 3 + width]) + fin)
        {
            Grid = new(5) { Min = [0, 0], Max = [5, 5] },
            Space = new() { Order = order, Aggregation = aggregation },
            Physics = new Elasticity(1, 0.45) { Model = PlaneModel.PlaneStrain, BodyForce = [1, 1] },
            Boundaries = [Boundary.All.Displacement(0, 0), Boundary.All.Where("y > 2.5").Hold(y: 0)],
        }.Numbers(new() { KeepMatrix = true });
        double[,] matrix = Dense(solution.Matrix);
        Assert.That(Enumerable.Range(0, (int)solution.Dofs).Select(pivot => Exchange(matrix, pivot))
            .ToArray(), Is.All.Positive);
    }

    private static double[,] Dense(SparseMatrix matrix)
    {
        var dense = new double[matrix.RowCount, matrix.RowCount];
        for (int row = 0; row < matrix.RowCount; row++)
        {
            for (int k = (int)matrix.RowStarts.Span[row]; k < matrix.RowStarts.Span[row + 1]; k++)
                dense[row, matrix.Columns.Span[k]] = matrix.Values.Span[k];
        }

        return dense;
    }

    /// <summary>A Gauss-Jordan step. It leaves the Schur complement, and after all steps the inverse.</summary>
    private static double Exchange(double[,] matrix, int k)
    {
        double pivot = matrix[k, k];
        int n = matrix.GetLength(0);
        matrix[k, k] = 1;
        for (int j = 0; j < n; j++)
            matrix[k, j] /= pivot;
        for (int i = 0; i < n; i++)
        {
            if (i == k)
                continue;
            (double factor, matrix[i, k]) = (matrix[i, k], 0);
            for (int j = 0; j < n; j++)
                matrix[i, j] -= factor * matrix[k, j];
        }

        return pivot;
    }
}
