using AgFem.Bases;
using AgFem.Numerics;

namespace AgFem.Core.Tests.Bases;

public class CellBasisTests
{
    [Test]
    public void TrunkBasis_HasTheKnownSizes() => Assert.That(
        Enumerable.Range(1, 5).Select(order => new CellBasis(BasisKind.Trunk, 3, order).Count),
        Is.EqualTo(new[] { 8, 20, 32, 50, 74 }));

    [Test]
    public void Nodes_AreGaussLobatto()
    {
        double offset = Math.Sqrt(3.0 / 7) / 2;
        Assert.That(
            new LagrangeLine(4).Nodes, Is.EqualTo(new[] { 0, 0.5 - offset, 0.5, 0.5 + offset, 1 }).Within(3e-16));
    }

    [Test]
    public void Bubbles_HaveOrthonormalSlopes()
    {
        var line = new ModalLine(8);
        Gauss rule = Gauss.Legendre(12);
        (double[] values, double[] slopes, double[,] products) = (new double[9], new double[9], new double[7, 7]);
        for (int q = 0; q < rule.Count; q++)
        {
            line.Evaluate(rule.Nodes[q], values, slopes);
            for (int k = 0; k < 49; k++)
                products[k / 7, k % 7] += rule.Weights[q] * slopes[1 + (k / 7)] * slopes[1 + (k % 7)];
        }

        for (int k = 0; k < 49; k++)
            Assert.That(products[k / 7, k % 7], Is.EqualTo(k / 7 == k % 7 ? 1 : 0).Within(1e-14));
    }

    [Test]
    public void Expansion_GivesTheStretchedFunctionsOnAnotherCell(
        [Values(-2, 0, 0.5, 1)] double offset, [Values(0.5, 1)] double scale)
    {
        var line = new ModalLine(8);
        double[] table = line.Expansion(offset, scale, -2, 1.7);
        (double[] plain, double[] stretched, double[] slopes) = (new double[9], new double[9], new double[9]);
        line.Evaluate(0.37, plain, slopes);
        line.Evaluate(offset + (scale * 0.37), -2, 1.7, stretched, slopes);

        double[] expanded =
            [.. Enumerable.Range(0, 9).Select(j => plain.Select((value, i) => value * table[(9 * i) + j]).Sum())];
        Assert.That(expanded, Is.EqualTo(stretched).Within(1e-13));
    }

    [Test]
    public void Gradients_MatchDifferenceQuotients([Values] BasisKind kind)
    {
        const double Step = 1e-6;
        var basis = new CellBasis(kind, 3, 6);
        (var point, var direction) = (new Vec3(0.3, 0.55, 0.9), new Vec3(0.2, -0.7, 0.5));
        (var ahead, var behind, var gradients) =
            (new double[basis.Count], new double[basis.Count], new Vec3[basis.Count]);
        basis.Evaluate(point, ahead, gradients);
        basis.Evaluate(point + (Step * direction), ahead);
        basis.Evaluate(point - (Step * direction), behind);

        Assert.That(
            gradients.Select(direction.Dot),
            Is.EqualTo(ahead.Zip(behind, (a, b) => (a - b) / (2 * Step))).Within(1e-8));
    }

    [Test]
    public void Order_MustBeInRange([Values(0, 9)] int order) => Assert.That(
        Assert.Throws<InputException>(() => _ = new CellBasis(BasisKind.Trunk, 2, order)).Key,
        Is.EqualTo("space.order"));
}
