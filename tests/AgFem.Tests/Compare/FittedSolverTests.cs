using AgFem.Compare;
using AgFem.Interop;

namespace AgFem.Tests.Compare;

public class FittedSolverTests
{
    [Test]
    public unsafe void Library_RefusesMissingArrays()
    {
        NativeLibraries.Load("agfem_fitted");
        agfem_fitted_report report;
        double value;
        var problem = new agfem_fitted_problem
        {
            mesh = new() { dimension = 2, n_nodes = 6, n_cells = 1 },
            n_components = 1,
            n_threads = 1,
        };
        agfem_fitted_status[] statuses =
        [
            FittedApi.agfem_fitted_solve(null, &value, &report),
            FittedApi.agfem_fitted_solve(&problem, &value, null),
            FittedApi.agfem_fitted_solve(&problem, &value, &report),
        ];
        Assert.That(statuses, Has.All.EqualTo(agfem_fitted_status.AGFEM_FITTED_BAD_ARGUMENT));
    }

    [Test]
    public void BodyFreeToSlide_GivesNoNumber()
    {
        Inspection block = new Problem(Shape.Box([0, 0], [2, 1]))
        {
            Grid = new Grid(8),
            Physics = new Elasticity(1, 0.3) { Model = PlaneModel.PlaneStress },
            Boundaries = [Boundary.On("grid.xmin").Hold(x: 0), Boundary.On("grid.xmax").Force(0, 1)],
        }.Inspect();
        var prepared = PreparedMesh.FromGmsh(block.Discretization, null);
        var regions = new FittedRegions(block.Discretization.Setup.Regions, block.Discretization.Grid);
        Assert.That(
            () => new FittedSolver(prepared, regions, block.Discretization).Solve(),
            Throws.TypeOf<NumericalException>().With.Message.Contains("singular"));
    }
}
