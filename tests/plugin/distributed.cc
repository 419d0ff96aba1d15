#include "linear_system.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/lac/la_parallel_vector.h>

namespace {

// The same mesh twice: whole on every rank, and distributed.
template <int dim>
struct Twins {
  Twins(const std::vector<unsigned int> &counts, const Point<dim> &corner) {
    for (Triangulation<dim> *mesh : std::array<Triangulation<dim> *, 2>{&whole, &distributed})
      GridGenerator::subdivided_hyper_rectangle(*mesh, counts, Point<dim>(), corner, true);
  }

  void refine(const int passes, const Point<dim> &point) {
    refine_at(whole, passes, point);
    refine_at<dim>(distributed, passes, point);
    ASSERT_EQ(distributed.n_global_active_cells(), whole.n_active_cells());
  }

  // The error of a projection tells spaces apart: any other root or box would change it.
  void compare(const AgFem::Shape<dim> &shape, const unsigned int degree, const Basis basis,
               const AgFem::CutOptions &options = {}, const bool has_dofs_outside = false) const {
    const AgFem::CutMesh<dim> whole_mesh(whole, shape, degree, options), part_mesh(distributed, shape, degree, options);
    const FE_Q<dim> fe(degree);
    const std::string formula = "sin(x + 1) * cos(y)";
    const Projection<dim> expected(whole_mesh, fe, basis, formula, 2);
    const Projection<dim> found(part_mesh, fe, basis, formula, 2, has_dofs_outside);
    EXPECT_NEAR(found.error, expected.error, 1e-7 * expected.error);
    EXPECT_NEAR(Utilities::MPI::sum(penalty_sum(found), MPI_COMM_WORLD), penalty_sum(expected),
                1e-7 * penalty_sum(expected));

    const double estimate = AgFem::estimate_error(whole_mesh, expected.dof_handler, expected.nodal).norm_sqr();
    const double own_part = AgFem::estimate_error(part_mesh, found.dof_handler, found.nodal).norm_sqr();
    EXPECT_NEAR(Utilities::MPI::sum(own_part, MPI_COMM_WORLD), estimate, 1e-4 * estimate);
  }

  // Solves on all ranks, and on the first alone. Any other root, constraint or penalty would change the work.
  void compare_solves(const AgFem::Shape<dim> &shape, const FiniteElement<dim> &fe, const std::vector<Basis> &bases,
                      const AgFem::CutOptions &options) const {
    const AgFem::CutMesh<dim> part_mesh(distributed, shape, fe.degree, options);
    const CellForms<dim> parts(part_mesh, fe);
    std::vector<Outcome> found;
    for (const Basis basis : bases) {
      const LinearSystem<dim, TrilinosWrappers::SparseMatrix, TrilinosWrappers::MPI::Vector> system(parts, basis);
      found.push_back(system.solve());
      EXPECT_LT(system.asymmetry(), rounding_asymmetry);
    }
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) != 0)
      return;

    const AgFem::CutMesh<dim> whole_mesh(whole, shape, fe.degree, options);
    const CellForms<dim> cells(whole_mesh, fe);
    for (std::size_t k = 0; k < bases.size(); ++k) {
      const Outcome expected = LinearSystem<dim>(cells, bases[k]).solve();
      EXPECT_NEAR(found[k].work, expected.work, 1e-8 * expected.work);
      EXPECT_LE(found[k].iterations, expected.iterations + 4);
    }
  }

  static double penalty_sum(const Projection<dim> &projection) {
    const Vector<double> penalties = projection.space.nitsche_penalties();
    double sum = 0;
    for (const auto &cell : projection.inner_cells)
      sum += penalties[cell->active_cell_index()];
    return sum;
  }

  Triangulation<dim> whole{Triangulation<dim>::limit_level_difference_at_vertices};
  parallel::distributed::Triangulation<dim> distributed{MPI_COMM_WORLD};
};

} // namespace

// On four ranks each has one row of cells. The tip's root is two ranks away, and the last rank has no active cell.
TEST(Distributed, FindsRootsBeyondTheGhostCells) {
  const Twins<2> twins({5, 4}, {5, 4});
  for (const Basis basis : all_bases)
    twins.compare(Shape2::polygon({{0.2, -1}, {4.9, -1}, {2.4, 2.9}}), 3, basis);
}

TEST(Distributed, FollowsALongAggregateAcrossAllRanks) {
  AgFem::CutOptions options;
  options.roots = AgFem::Roots::interior;
  options.print_warnings = false;
  Twins<2>({3, 8}, {3, 8}).compare(Shape2::polygon({{0.7, -1}, {2.4, -1}, {1.6, 7.9}}), 2, Basis::modal, options);
}

TEST(Distributed, AgreesOnAThinWallLongerThanTheHalo) {
  Twins<2>({3, 60}, {3, 60})
      .compare(Shape2::polygon({{0.3, -1}, {0.8, -1}, {2.8, 59.5}, {2.4, 59.5}}), 1, Basis::modal);
}

TEST(Distributed, AgreesInThreeDimensions) {
  Twins<3>({3, 3, 4}, {3, 3, 4}).compare(Shape3::box({0.4, -1, 0.5}, {2.3, 2.2, 3.1}), 1, Basis::trunk, fitted_rules());
}

TEST(Distributed, AgreesOnARefinedMesh) {
  Twins<2> twins({4, 4}, {4, 4});
  twins.refine(3, {1.9, 2.2});
  twins.refine(1, {2.7, 0.1});
  for (const Basis basis : all_bases)
    twins.compare(Shape2::ball({2.1, 0.6}, 1.63), 3, basis, {}, basis == Basis::modal);
}

TEST(Distributed, HoldsFewCellsOfALongRefinedBar) {
  Twins<3> twins({2, 2, 96}, {2, 2, 96});
  for (const double z : {23.9, 48.1, 71.7})
    twins.refine(1, {1.2, 0.1, z});
  const Shape3 bar = Shape3::hull(
      {{0.2, -1, 0.4}, {1.1, -1, 0.4}, {0.5, 1.9, 0.4}, {0.9, -1, 95.1}, {1.9, -1, 95.1}, {1.4, 1.6, 95.1}});
  twins.compare(bar, 1, Basis::modal, fitted_rules(), true);

  const auto n_held = [&](const Triangulation<3> &mesh) {
    return AgFem::CutMesh<3>(mesh, bar, 1, fitted_rules()).get_cut()->view.cells.n_cells;
  };
  const double own_share = 1. / Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
  EXPECT_LT(n_held(twins.distributed), (own_share + 0.3) * n_held(twins.whole));
}

// The bar runs across the mesh through every rank's part, and each of those is many ghost layers wide.
TEST(Distributed, SolvesOnAMeshMuchWiderThanTheGhostLayer) {
  std::vector<Point<3>> corners(8);
  for (int k = 0; k < 8; ++k)
    corners[k] =
        Point<3>((k % 2 == 0 ? 0.7 : 16.4) + (k / 2 % 2 == 0 ? 0 : 2.8), k % 2 == 0 ? 0.4 : 31.3, k < 4 ? 0.6 : 2.2);
  AgFem::CutOptions options = fitted_rules();
  options.roots = AgFem::Roots::interior;
  Twins<3>({20, 32, 3}, {20, 32, 3}).compare_solves(Shape3::hull(corners), FE_Q<3>(1), {Basis::lagrange}, options);
}

TEST(Distributed, PreconditionsElasticityOnARefinedMesh) {
  Twins<2> twins({6, 6}, {4, 4});
  twins.refine(2, {1.9, 2.2});
  twins.compare_solves(Shape2::ball({0.6, 1.9}, 1.43), FESystem<2>(FE_Q<2>(3), 2), {all_bases.begin(), all_bases.end()},
                       {});
}

// The last rank has no cell in the domain, and the tip's root lies beyond the ghost cells.
TEST(Distributed, PreconditionsWithRootsBeyondTheGhostCells) {
  Twins<2>({5, 4}, {5, 4})
      .compare_solves(Shape2::polygon({{0.2, -1}, {4.9, -1}, {2.4, 2.9}}), FE_Q<2>(3), {Basis::lagrange, Basis::modal},
                      {});
}

TEST(Distributed, SharesALevelSetWithTheHalo) {
  Twins<2> twins({8, 8}, {2, 2});
  twins.refine(2, {1.8, 1.1});
  DoFHandler<2> dof_handler(twins.distributed);
  dof_handler.distribute_dofs(FE_Q<2>(2));
  LinearAlgebra::distributed::Vector<double> level_set(
      dof_handler.locally_owned_dofs(), DoFTools::extract_locally_relevant_dofs(dof_handler), MPI_COMM_WORLD);
  VectorTools::interpolate(dof_handler, FunctionParser<2>("(x - 1)^2 + (y - 1)^2 - 0.7"), level_set);
  level_set.update_ghost_values();
  const AgFem::CutMesh<2> mesh(twins.distributed, AgFem::make_level_set(dof_handler, level_set), 4);
  EXPECT_NEAR(Utilities::MPI::sum(volume(mesh), MPI_COMM_WORLD), 0.7 * numbers::PI, 1e-7);
}

TEST(Distributed, ThrowsOnEveryRankWhenOneFails) {
  const Twins<2> twins({4, 4}, {1, 1});
  const bool is_at_fault = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 1;
  const ScalarFunctionFromFunctionObject<2> failing(
      [&](const Point<2> &p) { return is_at_fault ? throw std::range_error("mine") : p[0] - 0.6; });
  EXPECT_TRUE(
      throws<std::exception>("mine", [&] { AgFem::CutMesh<2>(twins.distributed, AgFem::make_level_set(failing), 1); }));
}
