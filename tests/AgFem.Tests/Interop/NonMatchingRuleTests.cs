using System.Globalization;
using AgFem.Cutting;
using AgFem.Discretization;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Tests.Interop;

public class NonMatchingRuleTests
{
    private const int Cells = 7;

    [Test]
    public void RulesOfTheBall_AgreeWithThoseOfDealIICellByCell(
        [Values(2, 3)] int dimension, [Values] QuadratureKind kind)
    {
        var grid =
            new CartesianGrid(dimension, new Box3(-1.13 * Vec3.One, 1.08 * Vec3.One), new Index3(Cells, Cells, Cells));
        ElementMesh cuts =
            ElementMesh.Build(Shape.Ball(new double[dimension], 1), grid, new CutOptions(4) { Quadrature = kind });
        string[][] lines = NativeProgram.Run("agfem_non_matching", $"{dimension}", $"{Cells}", "-1.13", "1.08");
        Assert.That(lines, Has.Length.EqualTo(grid.AllCells.CellCount));

        static double Integrand(Vec3 x) => Math.Pow(1 + x.X + (0.5 * x.Y) - (0.25 * x.Z), 5) / 10;
        static double Sum(CellPoints rule, Func<int, double> weight) =>
            Enumerable.Range(0, rule.Count).Sum(q => weight(q) * Integrand(rule[q]));
        foreach ((int index, string[] words) in lines.Index())
        {
            double[] ours = new double[3];
            double[] theirs = [.. words.Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
            if (cuts.ElementsIn(cuts.Grid.AllCells.Cells().ElementAt(index)) is { IsEmpty: false, First: int cell })
            {
                var volume = CellPoints.Of(cuts, cell, cuts[cell].Volume, 3);
                ours[0] = Sum(volume, q => volume.Weights[q]);
                foreach (SurfacePatch patch in cuts[cell].Patches)
                {
                    ours[1] += Sum(CellPoints.Of(cuts, cell, patch), q => patch.Weights[q]);
                    ours[2] += Sum(CellPoints.Of(cuts, cell, patch), q => patch.AreaVectors[(q * dimension) + 1]);
                }
            }

            Assert.That(ours, Is.EqualTo(theirs).Within(1e-8), $"volume, surface and flux in cell {index}");
        }
    }
}
