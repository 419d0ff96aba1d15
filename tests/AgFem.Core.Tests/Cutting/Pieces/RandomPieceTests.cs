using AgFem.Cutting;
using AgFem.Geometry;
using AgFem.Mesh;

namespace AgFem.Core.Tests.Cutting;

public class RandomPieceTests
{
    [TestCaseSource(typeof(CloseBodies), nameof(CloseBodies.Seeds))]
    public void CloseBodies_KeepTheirOwnVolumesAndBoundaries_OnAnyGrid(int seed)
    {
        var model = new CloseBodies(seed);
        var options = new CutOptions(1) { Quadrature = (QuadratureKind)(seed / 3 % 2) };
        double[] alone =
        [
            .. new[] { model.First, model.Second }
                .Select(body => Measures.Of(ElementMesh.Build(body, model.Grid(2), options)).Volume).Order(),
        ];
        ElementMesh[] meshes =
        [
            ElementMesh.Build(model.Whole, model.Grid(1 + (seed % 5)), options),
            Bodies.Graded(model.Whole, model.Grid(model.Dimension == 2 ? 5 + (seed % 11) : 4), options, seed, 0.15),
        ];

        foreach (ElementMesh mesh in meshes)
        {
            Assert.That(mesh.Volumes(), Is.EqualTo(alone).Within(1e-8), $"{model} {mesh.Gaps()}");
            Assert.That(mesh.Enclosed(), Is.EqualTo(alone).Within(1e-6), model.ToString());
            Assert.That(mesh.Gaps(), Is.Empty, model.ToString());
        }
    }

    [TestCaseSource(typeof(RandomModel), nameof(RandomModel.Seeds))]
    public void CountOfBodies_DoesNotDependOnTheGrid(int seed)
    {
        var model = new RandomModel(seed);
        Shape shape = seed % 3 == 0 ? model.A + model.B : model.A - model.B;
        var options = new CutOptions(1);
        ElementMesh On(int cells) => ElementMesh.Build(
            shape, BackgroundGrid.Around(shape, [cells], Cuts.All(-1, model.Dimension), Cuts.All(1, model.Dimension)),
            options, _ => true);

        double[] volumes = On(8).Volumes();
        foreach (ElementMesh coarse in new[] { On(1), On(3) })
        {
            Assert.That(coarse.Volumes(), Is.EqualTo(volumes).Within(1e-7), model.ToString());
            Assert.That(coarse.Enclosed(), Is.EqualTo(volumes).Within(1e-5), model.ToString());
        }
    }
}
