using AgFem.Aggregation;
using AgFem.Bases;
using AgFem.Core.Tests.Aggregation;
using AgFem.Core.Tests.Cutting;
using AgFem.Cutting;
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
    public void RandomFunctions_AreContinuousAcrossEveryLink(
        [Values] BasisKind kind, [Values(1, 2, 3)] int dimension, [Values(1, 3, 6)] int order,
        [Values(1, 3)] int levels)
    {
        Index3 counts = dimension < 3 ? new(14, 9, 1) : levels == 1 ? new(4, 4, 3) : new(3, 2, 2);
        ElementMesh cut = SketchedGrids.Noise(dimension, counts, seed: order, levels: levels);
        WallCondition[] walls = [.. Wall(cut, 0, 1, "sin(y + z)"), .. Wall(cut, 1, 0, 2.0)];

        AssertContinuous(Build(cut, new SpaceOptions(order) { Basis = kind, Components = 2 }, walls));
    }

    [Test]
    public void RandomShapesOnRandomTrees_HaveAContinuousSpaceWithFlatRows([Range(0, 23)] int seed)
    {
        var model = new RandomModel(seed);
        var kind = (BasisKind)(seed % 3);
        Shape shape = model.A + Shape.Ball(new double[model.Dimension], 0.4);
        var mesh = ElementMesh.Build(
            new CutModel(shape, model.Grid, new CutOptions(1)), RandomTrees.On(model.Grid, 3, new Random(seed)));
        var options = new SpaceOptions(2 + (seed % 2)) { Basis = kind, Aggregation = (AggregationKind)(seed / 12) };
        AggregatedSpace space = Build(mesh, options);

        AssertContinuous(space);
        Assert.That(
            space.Constraints.Unknowns.Concat(space.Extension.Unknowns).All(unknown => unknown < space.FreeCount));
    }

    [Test]
    public void GradedSpace_ReproducesPolynomialsOfItsOrder(
        [Values] BasisKind kind, [Values(2, 3)] int dimension, [Range(1, 5)] int seed)
    {
        int order = dimension == 2 ? seed : kind == BasisKind.Trunk ? Math.Min(seed, 4) : 1 + (seed % 2);
        ElementMesh cut = SketchedGrids.Noise(dimension, new(2, 2, 1), seed, 0.3, levels: dimension == 2 ? 3 : 2);

        Assert.That(cut.Tree.Levels, Is.GreaterThan(1));
        AssertReproduces(cut, kind, order);
    }

    [TestCaseSource(nameof(SmallSpaces))]
    public void Space_ReproducesPolynomialsOfItsOrder(BasisKind kind, int dimension, int order)
    {
        ElementMesh cut = Enumerable.Range(100 * order, 100)
            .Select(seed => SketchedGrids.Noise(dimension, dimension == 3 ? new(2, 2, 2) : new(3, 3, 1), seed, 0.2))
            .First(grid => Aggregates.Build(grid, RootRule.Auto).MaxExtent > 1);

        AssertReproduces(cut, kind, order);
    }

    private static void AssertReproduces(ElementMesh cut, BasisKind kind, int order)
    {
        Field polynomial = $"(0.2 + x/7 - y/9 + z/5)^{order} + x";
        AggregatedSpace space = Build(cut, new SpaceOptions(order) { Basis = kind }, Wall(cut, 0, 0, polynomial));
        double[] dofs = space.Expand(Fit(space, polynomial));

        // Extension magnifies the round-off of the unknowns by the size of its weights.
        double magnification = Math.Max(space.Constraints.Weights.DefaultIfEmpty().Max(Math.Abs), 100);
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
            Build(cut, new SpaceOptions(8) { Basis = kind }, rule: RootRule.Interior).Constraints.Weights.Max(Math.Abs);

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
        AggregatedSpace space = Build(
            cut, new SpaceOptions(3) { Basis = kind, Components = 2 }, Wall(cut, 2, 1, "x^3 - x"), RootRule.Interior);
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
    public void BlockWithTheReleasedHalo_HasTheConstraintsOfTheWholeGrid(
        [Values(2, 3)] int dimension, [Range(0, 3)] int seed)
    {
        int halo = dimension == 2 ? 19 : 23;
        ElementMesh whole = SketchedGrids.Noise(dimension, new(80, 6, 3), seed, 0.02);
        ElementMesh part = SketchedGrids.Restricted(whole, cell => Math.Abs(cell.Position.X - 39.5) < 5 + halo);
        ElementId[] own = [.. whole.Ids.Where(id => id.Cell.Position.X is >= 35 and < 45)];

        var expected = Terms(Build(whole, new SpaceOptions(3) { Workers = new Workers(3) }), own);
        Assert.That(Terms(Build(part, new SpaceOptions(3) { Workers = new Workers(1) }), own).SequenceEqual(expected));
    }

    [Test]
    public void AnyPartition_HasTheConstraintsOfTheWholeMeshAndAllCouplings(
        [Values(2, 3)] int dimension, [Values(1, 4)] int levels, [Range(0, 3)] int seed)
    {
        Index3 counts = dimension == 2 ? new(60, 10, 1) : new(36, 3, 2);
        ElementMesh whole = SketchedGrids.Noise(dimension, counts, seed, 0.1, levels);
        var options = new SpaceOptions(3) { Workers = new Workers(1) };
        RootRule rule = seed % 2 == 0 ? RootRule.Auto : RootRule.Threshold(1e-12 + (seed * 1e-13));
        AggregatedSpace On(ElementMesh own, Communicator ranks)
        {
            var aggregates = Aggregates.Build(own, rule, ranks);
            return AggregatedSpace.Build(aggregates, options, Wall(aggregates.Mesh, 2, 0, "x"));
        }

        AggregatedSpace expected = On(whole, null);
        AggregatedSpace[] parts = ThreadRanks.Run(4, ranks => On(
            SketchedGrids.Restricted(
                whole, cell => (int)(3 * (cell.Position.X + 0.7) * cell.Width / (counts.X + 1)) == ranks.Rank),
            ranks));

        Assert.That(parts.Sum(part => part.Aggregates.Ghosted.Own.Count), Is.EqualTo(whole.Count));
        Assert.That(parts[0].Aggregates.Mesh.Count, Is.LessThan(whole.Count));
        foreach (AggregatedSpace part in parts)
        {
            Aggregates aggregates = part.Aggregates;
            ElementId[] Ids(int[] elements) => [.. elements.Select(element => aggregates.Mesh.Ids[element])];
            ElementId[] coupled = Ids(aggregates.Coupled);
            var rows = Terms(expected, Ids(aggregates.Leading)).Select(term => term.Unknown).ToHashSet();

            Assert.That(Terms(part, coupled).SequenceEqual(Terms(expected, coupled)));
            Assert.That(
                Terms(expected, [.. whole.Ids.Except(coupled)]).Any(term => rows.Contains(term.Unknown)), Is.False);
            Assert.That(
                (aggregates.Count, aggregates.MaxExtent, aggregates.BodyCount),
                Is.EqualTo((expected.Aggregates.Count, expected.Aggregates.MaxExtent, expected.Aggregates.BodyCount)));
        }
    }

    private static IEnumerable<(int Function, (ElementId, int) Unknown, double Weight)> Terms(
        AggregatedSpace space, ElementId[] elements) =>
        elements.SelectMany(id => space.TermsOf(space.Aggregates.Mesh.Find(id)))
            .Select(term => (term.Function, space.KeyOf(term.Unknown), term.Weight));

    private static void AssertContinuous(AggregatedSpace space)
    {
        ElementMesh mesh = space.Aggregates.Mesh;
        double[] dofs = space.Expand(RandomValues(space.FreeCount));
        double worst = 0, links = 0;
        for (int element = 0; element < mesh.Count; element++)
        {
            foreach ((int face, int other) in mesh.LinksOf(element).ToArray().Where(link => link.Other < element))
            {
                Vec3 point = Somewhere.With(face / 2, face % 2);
                for (int component = 0; component < space.Components; component++, links++)
                {
                    double here = Value(space, dofs, element, point, component);
                    double there =
                        Value(space, dofs, other, mesh.CellOf(element).InUnitsOf(mesh.CellOf(other), point), component);

                    // A hanging row sums its master's terms in another order, so it rounds relative to their size.
                    double size = mesh.Tree.Levels == 1
                        ? Math.Abs(there)
                        : space.DofsOf(other, component).ToArray().Max(dof => Math.Abs(dofs[dof]));
                    worst = Math.Max(worst, Math.Abs(here - there) / (1 + size));
                }
            }
        }

        Assert.That(links, Is.Positive);
        Assert.That(worst, Is.LessThan(1e-12));
    }

    private static AggregatedSpace Build(
        ElementMesh cut, SpaceOptions options, WallCondition[] walls = null, RootRule rule = default) =>
        AggregatedSpace.Build(Aggregates.Build(cut, rule), options, walls);

    private static WallCondition[] Wall(ElementMesh cut, int face, int component, Field value) =>
    [
        .. Enumerable.Range(0, cut.Count)
            .Where(cell => !cut.Grid.Contains(cut.CellOf(cell).Beyond(face)))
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
        (CellBasis basis, ElementMesh cut) = (space.Basis, space.Aggregates.Mesh);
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
