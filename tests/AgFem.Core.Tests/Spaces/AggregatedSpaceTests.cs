using AgFem.Aggregation;
using AgFem.Bases;
using AgFem.Core.Tests.Aggregation;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Spaces;
using MathNet.Numerics.LinearAlgebra;

namespace AgFem.Core.Tests.Spaces;

public class AggregatedSpaceTests
{
    private static readonly Vec3 Somewhere = new(0.3, 0.8, 0.45);

    private static IEnumerable<object[]> SmallSpaces =>
        from kind in Enum.GetValues<BasisKind>()
        from dimension in Enumerable.Range(2, 2)
        from order in Enumerable.Range(1, dimension == 3 && kind != BasisKind.Trunk ? 4 : 8)
        select new object[] { kind, dimension, order };

    [Test]
    public void RandomFunctions_AreContinuousAcrossEveryOpenFace(
        [Values] BasisKind kind, [Values(1, 2, 3)] int dimension, [Values(1, 3, 6)] int order)
    {
        ElementMesh cut = SketchedGrids.Noise(dimension, dimension == 3 ? new(4, 4, 3) : new(14, 9, 1), seed: order);
        WallCondition[] walls = [.. Wall(cut, 0, 1, "sin(y + z)"), .. Wall(cut, 1, 0, 2.0)];
        AggregatedSpace space = Build(cut, new SpaceOptions(order) { Basis = kind, Components = 2 }, walls);
        double[] dofs = space.Expand(RandomValues(space.FreeCount));

        var faces = from cell in Enumerable.Range(0, cut.Count)
                    from axis in Enumerable.Range(0, dimension)
                    where cut.JoinedNeighbor(cell, 2 * axis) >= 0
                    from component in Enumerable.Range(0, 2)
                    select (cell, axis, component);
        Assert.That(faces, Is.Not.Empty);
        foreach ((int cell, int axis, int component) in faces)
        {
            double here = Value(space, dofs, cell, Somewhere.With(axis, 0), component);
            double there = Value(space, dofs, cut.JoinedNeighbor(cell, 2 * axis), Somewhere.With(axis, 1), component);
            Assert.That(here, Is.EqualTo(there).Within(1e-12 * (1 + Math.Abs(there))));
        }
    }

    [TestCaseSource(nameof(SmallSpaces))]
    public void Space_ReproducesPolynomialsOfItsOrder(BasisKind kind, int dimension, int order)
    {
        ElementMesh cut = Enumerable.Range(100 * order, 100)
            .Select(seed => SketchedGrids.Noise(dimension, dimension == 3 ? new(2, 2, 2) : new(3, 3, 1), seed, 0.2))
            .First(grid => Aggregates.Build(grid, RootRule.Auto, Workers.All).MaxExtent > 1);
        Field polynomial = $"(0.2 + x/7 - y/9 + z/5)^{order} + x";
        AggregatedSpace space = Build(cut, new SpaceOptions(order) { Basis = kind }, Wall(cut, 0, 0, polynomial));
        double[] dofs = space.Expand(Fit(space, polynomial));

        // Extension magnifies the round-off of the unknowns by the size of its weights.
        double magnification = Math.Max(space.Constraints.Weights.Max(Math.Abs), 100);
        for (int cell = 0; cell < cut.Count; cell++)
        {
            double expected = polynomial.Evaluate(cut.Grid.ToModel(cut.CellOf(cell), Somewhere));
            Assert.That(Value(space, dofs, cell, Somewhere), Is.EqualTo(expected).Within(1e-14 * magnification));
        }
    }

    [Test]
    public void ModalWeights_StayModerateAtOrderEight()
    {
        ElementMesh cut = SketchedGrids.Draw("99", "#9");
        double Largest(BasisKind kind) =>
            Build(cut, new SpaceOptions(8) { Basis = kind }).Constraints.Weights.Max(Math.Abs);

        Assert.That(Largest(BasisKind.Modal), Is.LessThan(1e3));
        Assert.That(Largest(BasisKind.Lagrange), Is.GreaterThan(1e10));
    }

    [TestCase("##", "^^", "vv", "##")]
    [TestCase("..#", "..#", "##.", "##.")]
    public void BodiesThatShareAnNFace_MoveApart(params string[] rows)
    {
        ElementMesh cut = SketchedGrids.Draw(rows);
        AggregatedSpace space = Build(cut, new SpaceOptions(3));
        double[] free =
        [
            .. space.Slots.Select(slot =>
                space.Aggregates.BodyOf((int)slot / space.Basis.Count)
                * space.Basis.ShareOfOne((int)slot % space.Basis.Count)),
        ];
        double[] dofs = space.Expand(free);

        Assert.That(space.Aggregates.BodyCount, Is.EqualTo(2));
        for (int cell = 0; cell < cut.Count; cell++)
            Assert.That(Value(space, dofs, cell, Somewhere), Is.EqualTo(space.Aggregates.BodyOf(cell)).Within(1e-14));
        Assert.That(Build(cut, new SpaceOptions(3) { SharesAcrossGaps = true }).NFaces.Bridges, Is.Not.Empty);
    }

    [Test]
    public void Wall_FixesOneComponentAndLeavesTheOtherExtended([Values] BasisKind kind)
    {
        ElementMesh cut = SketchedGrids.Draw("##", "5#", "55");
        AggregatedSpace space =
            Build(cut, new SpaceOptions(3) { Basis = kind, Components = 2 }, Wall(cut, 2, 1, "x^3 - x"));
        double[] dofs = space.Expand(RandomValues(space.FreeCount));

        Assert.That(space.FixedCount, Is.EqualTo(7));
        Assert.That(Value(space, dofs, cut.At(1, 0), new Vec3(0.5, 0, 0), 1), Is.EqualTo(1.875).Within(1e-13));
        Assert.That(space.DofsOf(cut.At(0, 0), 0)[0], Is.GreaterThanOrEqualTo(space.FreeCount + space.FixedCount));
    }

    [Test]
    public void Wall_IsDeclinedWhereItsDataIsSingularInACutCell([Values("sqrt(1.6 - x)", "1/(x - 1.9)")] string data)
    {
        ElementMesh cut = SketchedGrids.Draw("#5");
        AggregatedSpace space = Build(cut, new SpaceOptions(3), Wall(cut, 2, 0, data));

        Assert.That((space.IsFixed(0, 2, 0), space.IsFixed(1, 2, 0)), Is.EqualTo((true, false)));
    }

    [Test]
    public void WeakExtension_VanishesExactlyOnTheStrongSpace([Values] BasisKind kind)
    {
        ElementMesh cut = SketchedGrids.Noise(2, new(9, 8, 1), seed: 5);
        var options = new SpaceOptions(4) { Basis = kind };
        AggregatedSpace strong = Build(cut, options);
        AggregatedSpace weak = Build(cut, options with { Aggregation = AggregationKind.Weak });
        double[] free = RandomValues(strong.FreeCount), all = new double[weak.FreeCount];
        for (int unknown = 0; unknown < free.Length; unknown++)
            all[Array.IndexOf(weak.Slots, strong.Slots[unknown])] = free[unknown];
        for (int row = 0; row < weak.Extension.Count; row++)
            all[weak.Extended[row]] = weak.Extension.Apply(row, all);
        (double[] strongDofs, double[] weakDofs) = (strong.Expand(free), weak.Expand(all));

        Assert.That(
            weak.FreeCount, Is.EqualTo(strong.FreeCount + weak.Extension.Count).And.GreaterThan(strong.FreeCount));
        Assert.That(
            weak.CellDofs.Select(dof => weakDofs[dof]), Is.EqualTo(strong.CellDofs.Select(dof => strongDofs[dof])));
    }

    [Test]
    public void BlockWithHalo_HasTheConstraintsOfTheWholeGrid([Values(2, 3)] int dimension, [Range(0, 3)] int seed)
    {
        int halo = Aggregates.Halo(dimension);
        ElementMesh whole = SketchedGrids.Noise(dimension, new(80, 6, 3), seed, 0.02);
        var options = new SpaceOptions(3) { Workers = new Workers(1) };
        ElementMesh part = SketchedGrids.Restricted(whole, new CellBlock(new(35 - halo, 0, 0), new(45 + halo, 6, 3)));
        ElementMesh own = SketchedGrids.Restricted(whole, new CellBlock(new(35, 0, 0), new(45, 6, 3)));

        IEnumerable<(int, long, double)> Terms(ElementMesh cut, AggregatedSpace space) =>
            own.Cells.SelectMany(cell => space.TermsOf(cut.Find(cell)))
                .Select(term => (term.Function, space.KeyOf(term.Unknown), term.Weight));
        var expected = Terms(whole, Build(whole, options with { Workers = new Workers(3) }));
        Assert.That(Terms(part, Build(part, options)).SequenceEqual(expected));
    }

    private static AggregatedSpace Build(ElementMesh cut, SpaceOptions options, WallCondition[] walls = null) =>
        AggregatedSpace.Build(Aggregates.Build(cut, RootRule.Auto, options.Workers), options, walls);

    private static WallCondition[] Wall(ElementMesh cut, int face, int component, Field value) =>
    [
        .. Enumerable.Range(0, cut.Count)
            .Where(cell => cut.Grid.Neighbor(cut.Cells[cell], face) < 0)
            .Select(cell => new WallCondition(cell, face, component, value)),
    ];

    private static double[] RandomValues(int count)
    {
        var random = new Random(count);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];
    }

    private static double Value(AggregatedSpace space, double[] dofs, int cell, Vec3 unit, int component = 0)
    {
        var values = new double[space.Basis.Count];
        space.Basis.Evaluate(unit, values);
        return space.DofsOf(cell, component).ToArray().Zip(values, (dof, value) => dofs[dof] * value).Sum();
    }

    // The unknowns whose dofs come closest to those of the function's interpolant on every cell.
    private static double[] Fit(AggregatedSpace space, Field function)
    {
        (CellBasis basis, ElementMesh cut) = (space.Basis, space.Aggregates.Cut);
        Index3[] nodes = new CellBasis(BasisKind.Lagrange, basis.Dimension, basis.Order).Factors;
        double[,] line = CreateMatrix.Dense(basis.Line.Count, basis.Line.Count, basis.NodeValues).Inverse().ToArray();
        double Share(Index3 i, Index3 k) =>
            line[i.X, k.X] * line[i.Y, k.Y] * (basis.Dimension == 3 ? line[i.Z, k.Z] : 1);

        Matrix<double> matrix = CreateMatrix.Dense<double>(space.DofCount, space.FreeCount);
        Vector<double> target = CreateVector.Dense<double>(space.DofCount);
        double[] offsets = space.Expand(new double[space.FreeCount]);
        for (int cell = 0; cell < cut.Count; cell++)
        {
            int[] dofs = [.. space.DofsOf(cell)];
            double[] samples = Array.ConvertAll(nodes, k => function.Evaluate(
                cut.Grid.ToModel(cut.CellOf(cell), new Vec3(basis.Nodes[k.X], basis.Nodes[k.Y], basis.Nodes[k.Z]))));
            for (int i = 0; i < basis.Count; i++)
                target[dofs[i]] =
                    nodes.Zip(samples, (k, value) => Share(basis.Factors[i], k) * value).Sum() - offsets[dofs[i]];
            foreach (var term in space.TermsOf(cell).Where(term => term.Unknown < space.FreeCount))
                matrix[dofs[term.Function], term.Unknown] = term.Weight;
        }

        return [.. matrix.QR().Solve(target)];
    }
}
