#include "helpers.h"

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

  // The error of a projection tells spaces apart: any other root or box would change it.
  void compare(const AgFem::Shape<dim> &shape, const unsigned int degree, const Basis basis,
               const AgFem::CutOptions &options = {}) const {
    const AgFem::CutMesh<dim> whole_mesh(whole, shape, degree, options), part_mesh(distributed, shape, degree, options);
    const FE_Q<dim> fe(degree);
    const std::string formula = "sin(x + 1) * cos(y)";
    const Projection<dim> expected(whole_mesh, fe, basis, formula, 2), found(part_mesh, fe, basis, formula, 2);
    EXPECT_NEAR(found.error, expected.error, 1e-7 * expected.error);
    EXPECT_NEAR(Utilities::MPI::sum(penalty_sum(found), MPI_COMM_WORLD), penalty_sum(expected),
                1e-7 * penalty_sum(expected));
  }

  static double penalty_sum(const Projection<dim> &projection) {
    const Vector<double> penalties = projection.space.nitsche_penalties();
    double sum = 0;
    for (const auto &cell : projection.own_cells())
      sum += penalties[cell->active_cell_index()];
    return sum;
  }

  Triangulation<dim> whole;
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

TEST(Distributed, SharesALevelSetWithTheHalo) {
  const Twins<2> twins({8, 8}, {2, 2});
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
