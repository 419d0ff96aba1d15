using AgFem.Cutting;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Core.Tests.Cutting;

public class RandomCutTests
{
    [TestCaseSource(typeof(RandomModel), nameof(RandomModel.Seeds))]
    public void Volumes_AddUp_AndTheDivergenceTheoremHolds(int seed)
    {
        var model = new RandomModel(seed);
        var options = new CutOptions(2);
        ElementMesh[] cuts =
        [
            .. new[] { model.A, model.B, model.A + model.B, model.A & model.B }.Select(shape =>
                ElementMesh.Build(shape, model.Grid, options, _ => true)),
        ];

        Assert.That(
            cuts[0].Volume + cuts[1].Volume, Is.EqualTo(cuts[2].Volume + cuts[3].Volume).Within(1e-8),
            model.ToString());
        foreach (ElementMesh cut in cuts)
        {
            double flux = cut.Flux(p => new Vec3((p.X * p.X * p.Y) + 1, (p.Y * p.Z) + p.Y + 2, p.X + 3));
            Assert.That(flux, Is.EqualTo(cut.Integrate(p => (2 * p.X * p.Y) + p.Z + 1)).Within(1e-7), model.ToString());

            // A sliver that lost its connection would count as a body of its own.
            IEnumerable<int> alone = Enumerable
                .Range(0, cut.Count)
                .Where(active => cut.LinksOf(active).IsEmpty);
            Assert.That(
                alone.Where(active => cut[active].OpenFaces != 0 || cut[active].VolumeFraction < 1e-12), Is.Empty,
                model.ToString());
        }
    }

    [Test]
    public void Rules_DoNotDependOnThreadsOrOnTheBlockThatIsCut()
    {
        var model = new RandomModel(2);
        var block = new CellBlock(new Index3(2, 0, 3), new Index3(6, 5, 8));
        ElementMesh whole = ElementMesh.Build(model.A, model.Grid, new CutOptions(2) { Workers = new Workers(1) });
        ElementMesh part = ElementMesh.Build(
            model.A, model.Grid, new CutOptions(2) { Workers = new Workers(3) }, block.Overlaps);

        Assert.That(
            part.Ids,
            Is.Not.Empty.And.EqualTo(whole.Ids.Where(id => block.Contains(id.Cell))));
        Assert.That(
            Enumerable.Range(0, part.Count).Select(active => part[active].VolumeFraction),
            Is.EqualTo(part.Ids.Select(cell => whole[whole.Find(cell)].VolumeFraction)));
    }
}
