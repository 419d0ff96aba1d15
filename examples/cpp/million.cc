// Poisson's equation in a ball at order 3, with over a million unknowns. It needs 4.5 GB. Start it alone or with
// mpirun. An argument gives another number of cells along each axis.
#include "distributed_poisson.h"

#include <cstdlib>

constexpr unsigned int degree = 3;

// u = sin(k x + 1) with |k| = 3, for which -Laplace(u) = 9 u.
struct SlantedWave : Function<3> {
  static constexpr double eigenvalue = 9;
  const Point<3> k{2, 1, 2};

  double value(const Point<3> &x, unsigned int = 0) const override { return std::sin(k * x + 1); }

  Tensor<1, 3> gradient(const Point<3> &x, unsigned int = 0) const override { return std::cos(k * x + 1) * k; }

  // Half the integral of |grad u|^2 = 9 (1 + cos(2 k x + 2)) / 2 over the unit ball.
  static double energy() { return 9 * numbers::PI * (1. / 3 + std::cos(2.) * (std::sin(6.) - 6 * std::cos(6.)) / 216); }
};

int main(int argc, char **argv) try {
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const int n_cells = argc > 1 ? Utilities::string_to_int(argv[1]) : 45;
  AssertThrow(n_cells >= 6, ExcMessage("Give the number of cells along each axis, 6 at least."));
  parallel::distributed::Triangulation<3> triangulation(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_cube(triangulation, n_cells, -1.03, 1.05);

  // Fitted rules integrate the energy exactly, but no error norm.
  AgFem::CutOptions options;
  options.moment_fitted = true;
  const AgFem::CutMesh<3> mesh(triangulation, AgFem::Shape<3>::ball({0, 0, 0}, 1), degree, options);
  DoFHandler<3> dof_handler(triangulation);
  dof_handler.distribute_dofs(FE_Q<3>(degree));
  const PoissonRun run =
      solve_poisson(mesh, dof_handler, AgFem::Basis::lagrange, SlantedWave(), SlantedWave::eigenvalue);

  const double error = std::abs(run.norms.energy / SlantedWave::energy() - 1);
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    std::printf("%.0f unknowns, %u iterations. The energy %.12f is off by %.1e.\n", run.n_unknowns, run.n_iterations,
                run.norms.energy, error);

  // The energy converges as the solution does, with the cell size to the power degree + 1.
  const bool is_accurate = error<0.05 / std::pow(n_cells, degree + 1), is_large = argc> 1 || run.n_unknowns > 1e6;
  return is_accurate && is_large && run.n_iterations <= 60 ? 0 : 1;
} catch (const std::exception &error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
