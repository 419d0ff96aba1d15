// Poisson's equation on a ring, on a distributed triangulation with Trilinos, in the trunk basis. Start it with mpirun.
#include "common.h"
#include "nitsche.h"

#include <agfem/dealii.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/filtered_iterator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

using namespace dealii;

constexpr unsigned int degree = 3;

Norms solve(const unsigned int refinements) {
  const Wave<2> exact;
  parallel::distributed::Triangulation<2> triangulation(MPI_COMM_WORLD);
  GridGenerator::hyper_cube(triangulation, -1.1, 1.1);
  triangulation.refine_global(refinements);
  using Shape = AgFem::Shape<2>;
  const AgFem::CutMesh<2> mesh(triangulation, Shape::ball({0, 0}, 1) - Shape::ball({0.1, 0}, 0.4), degree);

  const FE_Q<2> fe(degree);
  DoFHandler<2> dof_handler(triangulation);
  dof_handler.distribute_dofs(fe);
  const IndexSet &owned = dof_handler.locally_owned_dofs();

  AffineConstraints<double> constraints;
  const AgFem::AggregatedSpace<2> space(mesh, dof_handler, constraints, AgFem::Basis::trunk);
  const Vector<double> penalty = space.nitsche_penalties();
  constraints.close();

  // A root may lie beyond the ghost cells, so the space says which dofs are relevant.
  const IndexSet &relevant = space.locally_relevant_dofs();
  DynamicSparsityPattern couplings(relevant);
  DoFTools::make_sparsity_pattern(dof_handler, couplings, constraints, false);
  SparsityTools::distribute_sparsity_pattern(couplings, owned, MPI_COMM_WORLD, relevant);
  TrilinosWrappers::SparseMatrix matrix;
  matrix.reinit(owned, couplings, MPI_COMM_WORLD);
  TrilinosWrappers::MPI::Vector rhs(owned, MPI_COMM_WORLD), solution(owned, MPI_COMM_WORLD);

  AgFem::CutValues<2> cut_values(mesh, fe, QGauss<2>(degree + 2),
                                 update_values | update_gradients | update_quadrature_points | update_JxW_values);
  std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
  const auto own_cells = dof_handler.active_cell_iterators() | IteratorFilters::LocallyOwnedCell();
  for (const auto &cell : own_cells) {
    FullMatrix<double> cell_matrix(dofs.size());
    Vector<double> cell_rhs(dofs.size());
    const FEValues<2> &values = cut_values.inside(cell);
    for (const unsigned int q : values.quadrature_point_indices()) {
      const double source = Wave<2>::eigenvalue * exact.value(values.quadrature_point(q));
      for (const unsigned int i : values.dof_indices()) {
        for (const unsigned int j : values.dof_indices())
          cell_matrix(i, j) += values.shape_grad(i, q) * values.shape_grad(j, q) * values.JxW(q);
        cell_rhs(i) += values.shape_value(i, q) * source * values.JxW(q);
      }
    }
    if (const auto *surface = cut_values.surface(cell))
      add_nitsche_terms(*surface, penalty[cell->active_cell_index()], exact, cell_matrix, cell_rhs);
    space.change_basis(cell, cell_matrix, cell_rhs);
    cell->get_dof_indices(dofs);
    constraints.distribute_local_to_global(cell_matrix, cell_rhs, dofs, matrix, rhs);
  }
  matrix.compress(VectorOperation::add);
  rhs.compress(VectorOperation::add);

  SolverControl control;
  TrilinosWrappers::SolverDirect(control).solve(matrix, solution, rhs);
  constraints.distribute(solution);

  TrilinosWrappers::MPI::Vector ghosted(owned, relevant, MPI_COMM_WORLD);
  ghosted = solution;
  space.to_nodal_values(ghosted, solution);
  ghosted = solution;

  Norms norms;
  for (const auto &cell : own_cells)
    norms.add(cut_values.inside(cell), ghosted, exact);
  for (double *integral : {&norms.l2_error_squared, &norms.h1_error_squared, &norms.energy})
    *integral = Utilities::MPI::sum(*integral, MPI_COMM_WORLD);
  return norms;
}

int main(int argc, char **argv) {
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const std::vector<Norms> runs = {solve(4), solve(5), solve(6)};
  return Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) != 0 || converges(runs, degree) ? 0 : 1;
}
