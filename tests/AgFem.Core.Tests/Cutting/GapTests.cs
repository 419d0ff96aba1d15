using System.Globalization;
using System.Text.RegularExpressions;
using static AgFem.Core.Tests.Cutting.Cuts;

namespace AgFem.Core.Tests.Cutting;

public class GapTests
{
    [Test]
    public void Slit_IsReportedWithItsPlace_AndTheSuggestedCellsResolveIt([Values(0, 30.0)] double degrees)
    {
        Shape plate = (Shape.Box([0, 0], [4, 1]) - Shape.Box([1, 0.53], [5, 0.57])).Rotated(degrees);
        string warning = plate.Cut(20).Warnings.Single();

        Assert.That(warning, Does.Contain("gap about 0.04 wide near ("));
        int cells = int.Parse(
            Regex.Match(warning, @"grid.cells = (\d+)").Groups[1].Value, CultureInfo.InvariantCulture);
        Assert.That(plate.Cut(cells).Warnings, Is.Empty);
    }

    [Test]
    public void BodiesCloserThanACell_AreReported()
    {
        Shape boxes = Shape.Box(All(0), All(1)) + Shape.Box([1.0001, 0, 0], [2.3, 1, 1]);
        Shape shells = Shape.Ball(All(0), 1.3) - (Shape.Ball(All(0), 1) - Shape.Ball(All(0), 0.97));
        Shape balls = Shape.Ball(All(0), 1) + Shape.Ball([2.02, 0, 0], 1);
        Assert.That(
            new[] { boxes.Cut(8), shells.Cut(10), balls.Cut(9) }.Select(cut => string.Concat(cut.Warnings)),
            Is.All.Contains("gap"));
    }

    [Test]
    public void SmallHolesThinWallsAndInnerCorners_AreNoGaps()
    {
        Shape pinhole = Shape.Box([0, 0], [1, 1]) - Shape.Ball([0.55, 0.45], 0.02);
        Shape drilled = Shape.Box(All(0), All(1)) - Shape.Cylinder([0.53, 0.46, -1], [0.57, 0.44, 2], 0.02);
        Shape wall = Shape.Box(All(0), [5, 4, 0.1]).Rotated([1, 2, 0.5], 25);
        Shape corner = (Shape.Box([0, 0], [2, 2]) - Shape.Box([1, 1], [3, 3])).Rotated(17);
        Assert.That(new[] { pinhole, drilled, wall, corner }.SelectMany(shape => shape.Cut(10).Warnings), Is.Empty);
    }
}
