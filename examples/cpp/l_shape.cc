// Adaptive refinement towards the singular corner of an L that is cut out of the mesh. Start it alone or with mpirun.
#include "distributed_poisson.h"

#include <deal.II/distributed/grid_refinement.h>

constexpr unsigned int degree = 2;

// The harmonic function r^(2/3) sin(2 phi / 3), where phi runs from 0 to 3 pi / 2 through the L.
struct Singularity : Function<2> {
  static double angle(const Point<2> &p) {
    const double phi = std::atan2(p[1], p[0]);
    return phi < -numbers::PI / 4 ? phi + 2 * numbers::PI : phi;
  }

  double value(const Point<2> &p, unsigned int = 0) const override {
    return std::cbrt(p.norm_square()) * std::sin(2 * angle(p) / 3);
  }

  Tensor<1, 2> gradient(const Point<2> &p, unsigned int = 0) const override {
    return 2 / (3 * std::cbrt(p.norm())) * Point<2>(-std::sin(angle(p) / 3), std::cos(angle(p) / 3));
  }
};

// The slope of the least-squares line through the logarithms of the H1 errors and of the counts of unknowns.
double fitted_rate(const std::vector<PoissonRun> &runs) {
  double x = 0, y = 0, xx = 0, xy = 0;
  for (const PoissonRun &run : runs) {
    const double size = std::log(run.n_unknowns), error = std::log(run.norms.h1_error_squared) / 2;
    x += size;
    y += error;
    xx += size * size;
    xy += size * error;
  }
  return -(runs.size() * xy - x * y) / (runs.size() * xx - x * x);
}

int main(int argc, char **argv) try {
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const bool prints = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
  parallel::distributed::Triangulation<2> triangulation(MPI_COMM_WORLD);
  GridGenerator::hyper_rectangle(triangulation, {-1.13, -1.21}, {1.19, 1.11});
  triangulation.refine_global(3);
  using Shape = AgFem::Shape<2>;
  const Shape domain = Shape::box({-1, -1}, {1, 1}) - Shape::box({0, -2}, {2, 0});
  AgFem::CutMesh<2> mesh(triangulation, degree);
  DoFHandler<2> dof_handler(triangulation);
  const Singularity exact;

  std::vector<PoissonRun> runs;
  if (prints)
    std::printf("unknowns   H1 error   estimate\n");
  while (runs.empty() || runs.back().n_unknowns < 3000) {
    if (!runs.empty())
      triangulation.execute_coarsening_and_refinement();
    mesh.reinit(domain);
    dof_handler.distribute_dofs(FE_Q<2>(degree));
    const PoissonRun &run = runs.emplace_back(solve_poisson(mesh, dof_handler, AgFem::Basis::trunk, exact, 0));
    const Vector<float> estimates = AgFem::estimate_error(mesh, dof_handler, run.solution, {{"all", &exact}});
    const double estimate = std::sqrt(Utilities::MPI::sum(double(estimates.norm_sqr()), MPI_COMM_WORLD));
    if (prints)
      std::printf("%8.0f%11.3e%11.3e\n", run.n_unknowns, std::sqrt(run.norms.h1_error_squared), estimate);

    parallel::distributed::GridRefinement::refine_and_coarsen_fixed_fraction(triangulation, estimates, 0.5, 0);
    const std::vector<bool> is_unresolved = AgFem::find_unresolved_cells(mesh);
    for (const auto &cell : triangulation.active_cell_iterators())
      if (is_unresolved[cell->active_cell_index()])
        cell->set_refine_flag();
  }

  // Uniform refinement has the rate 1/3 at any degree. The first meshes gain faster than the optimal rate.
  const double rate = fitted_rate({runs.begin() + runs.size() / 2, runs.end()}), optimal = degree / 2.;
  if (prints)
    std::printf("The error falls as unknowns^-%.2f. The optimal rate is %g.\n", rate, optimal);
  return rate > optimal - 0.1 ? 0 : 1;
} catch (const std::exception &error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
