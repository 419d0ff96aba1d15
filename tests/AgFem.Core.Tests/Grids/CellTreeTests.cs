using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Core.Tests.Grids;

public class CellTreeTests
{
    [Test]
    public void TouchingLeaves_AreThoseWhoseBoxesMeetAndDifferByOneLevelAtMost([Values(2, 3)] int dimension)
    {
        CellTree tree = RandomTrees.On(Grid(dimension), levels: 4, new Random(dimension));
        CellId[] leaves = [.. tree.Leaves()];

        Assert.That(
            leaves.Sum(tree.Grid.VolumeOf),
            Is.EqualTo(tree.Grid.CellVolume * tree.Grid.AllCells.CellCount).Within(1e-12));
        foreach (CellId leaf in leaves)
        {
            Box3 box = tree.Grid.BoxOf(leaf);
            CellId[] meeting = [.. leaves.Where(other => other != leaf && tree.Grid.BoxOf(other).Overlaps(box))];
            Assert.That(tree.Touching(leaf).Distinct().Order().SequenceEqual(meeting));
            Assert.That(meeting.All(other => Math.Abs(other.Level - leaf.Level) <= 1));
            Assert.That(tree.LeafAt(box.Center), Is.EqualTo(leaf));
        }
    }

    [Test]
    public void Refinement_StopsWhereRoundingWouldBlurTheCells()
    {
        var tree = new CellTree(Grid(2));
        for (int step = 0; step < 60; step++)
            tree = tree.Refined([tree.LeafAt(new Vec3(0.4, 0.3, 0))]);

        Assert.That(tree.Levels - 1, Is.EqualTo(tree.Grid.DeepestLevel).And.InRange(24, 28));
    }

    private static CartesianGrid Grid(int dimension) =>
        new(dimension, new Box3(new Vec3(-0.3, 0.1, 0), new Vec3(1, 0.7, 0.9)), new Index3(3, 2, 2));
}
