using AgFem.Aggregation;
using AgFem.Mesh;

namespace AgFem.Core.Tests.Aggregation;

public class AggregatesTests
{
    [Test]
    public void Aggregation_TakesTheNearestRootAndThenTheLowestIndex()
    {
        ElementMesh cut = SketchedGrids.Draw(
            "55555",
            "#555#");
        Aggregates aggregates = Build(cut, RootRule.Interior);
        int[] left = [cut.At(1, 0), cut.At(2, 0), cut.At(0, 1), cut.At(1, 1), cut.At(2, 1)];
        int[] right = [cut.At(3, 0), cut.At(3, 1), cut.At(4, 1)];

        Assert.That(left.Select(aggregates.RootOf), Is.All.EqualTo(cut.At(0, 0)));
        Assert.That(right.Select(aggregates.RootOf), Is.All.EqualTo(cut.At(4, 0)));
        Assert.That((aggregates.Count, aggregates.MaxExtent, aggregates.BodyCount), Is.EqualTo((2, 3, 1)));
    }

    [Test]
    public void Aggregation_NeverCrossesAGap()
    {
        ElementMesh cut = SketchedGrids.Draw(
            "#55",
            "^^^",
            "vvv",
            "###");
        Aggregates aggregates = Build(cut, RootRule.Interior);

        Assert.That(aggregates.RootOf(cut.At(2, 2)), Is.EqualTo(cut.At(0, 3)));
        Assert.That(aggregates.BodyCount, Is.EqualTo(2));
        Assert.That(aggregates.BodyOf(cut.At(2, 2)), Is.Not.EqualTo(aggregates.BodyOf(cut.At(2, 1))));
    }

    [Test]
    public void AutoRule_MakesRootsAlongAFinFromItsFoot()
    {
        ElementMesh cut = SketchedGrids.Draw(
            "#......",
            "#1111s.",
            "#.ss...");
        Aggregates aggregates = Build(cut);

        Assert.That(Enumerable.Range(1, 4).Select(x => aggregates.IsRoot(cut.At(x, 1))), Is.All.True);
        Assert.That(aggregates.RootOf(cut.At(5, 1)), Is.EqualTo(cut.At(4, 1)));
        Assert.That(aggregates.RootOf(cut.At(3, 0)), Is.EqualTo(cut.At(3, 1)));
    }

    [Test]
    public void AutoRule_PassesThroughASliverWithoutRootingIt()
    {
        ElementMesh cut = SketchedGrids.Draw("#s999s1");
        Aggregates aggregates = Build(cut);

        Assert.That(aggregates.Roots, Is.EqualTo(new[] { 0, 0, 2, 3, 4, 4, 6 }));
    }

    [Test]
    public void AutoRule_KeepsAggregatesShortAndWithinOneBody(
        [Values(2, 3)] int dimension, [Values(0, 0.03)] double interior)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            ElementMesh cut =
                SketchedGrids.Noise(dimension, dimension == 2 ? new(30, 30, 1) : new(10, 10, 10), seed, interior);
            Aggregates aggregates = Build(cut);
            IEnumerable<int> cells = Enumerable.Range(0, cut.Count);

            Assert.That(aggregates.MaxExtent, Is.InRange(2, 5));
            Assert.That(aggregates.Roots.All(aggregates.IsRoot));
            Assert.That(cells.Where(cell => !cut[cell].IsCut).All(aggregates.IsRoot));
            Assert.That(cells.All(cell => aggregates.BodyOf(cell) == aggregates.BodyOf(aggregates.RootOf(cell))));
        }
    }

    [Test]
    public void ThresholdRule_RootsTheCellsThatAreFullEnough() =>
        Assert.That(
            Build(SketchedGrids.Draw("#4451"), RootRule.Threshold(0.5)).Roots, Is.EqualTo(new[] { 0, 0, 3, 3, 3 }));

    [Test]
    public void InteriorRule_SaysWhereABodyHasNoRoot()
    {
        var error = Assert.Throws<InputException>(() => Build(SketchedGrids.Draw("#5.37"), RootRule.Interior));

        Assert.That(error.Key, Is.EqualTo("space.roots"));
        Assert.That(error.Message, Does.Contain("(4.5, 0.5)").And.Contain("0.7").And.Contain("\"auto\""));
    }

    [Test]
    public void InteriorRule_WarnsOfALongAggregate()
    {
        Assert.That(Build(SketchedGrids.Draw("#3333"), RootRule.Interior).Warnings, Is.Empty);
        Assert.That(Build(SketchedGrids.Draw("#33333"), RootRule.Interior).Warnings.Single(), Does.Contain("6 cells"));
    }

    [Test]
    public void Threshold_MustBeAFraction([Values(0, -1, 1.5, double.NaN)] double fraction) =>
        Assert.That(Assert.Throws<InputException>(() => RootRule.Threshold(fraction)).Key, Is.EqualTo("space.roots"));

    private static Aggregates Build(ElementMesh cut, RootRule rule = default) => Aggregates.Build(cut, rule);
}
