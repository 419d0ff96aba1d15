// Poisson's equation on a distributed triangulation, uniform or refined, with Trilinos and in the trunk basis.
#ifndef AGFEM_EXAMPLES_DISTRIBUTED_POISSON_H
#define AGFEM_EXAMPLES_DISTRIBUTED_POISSON_H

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

struct PoissonRun {
  Norms norms;
  double n_unknowns = 0;
  Vector<float> estimates;
};

// Solves -Laplace(u) = eigenvalue * exact, with u = exact on the boundary.
inline PoissonRun solve_poisson(const AgFem::CutMesh<2> &mesh, const unsigned int degree, const Function<2> &exact,
                                const double eigenvalue) {
  const FE_Q<2> fe(degree);
  DoFHandler<2> dof_handler(mesh.get_triangulation());
  dof_handler.distribute_dofs(fe);
  const IndexSet &owned = dof_handler.locally_owned_dofs();

  AffineConstraints<double> constraints;
  AgFem::compatibility::reinit(constraints, owned, DoFTools::extract_locally_relevant_dofs(dof_handler));
  DoFTools::make_hanging_node_constraints(dof_handler, constraints);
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
      const double source = eigenvalue * exact.value(values.quadrature_point(q));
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

  PoissonRun run;
  Norms &norms = run.norms;
  for (const auto &cell : own_cells)
    norms.add(cut_values.inside(cell), ghosted, exact);
  for (const types::global_dof_index dof : owned)
    run.n_unknowns += constraints.is_constrained(dof) ? 0 : 1;
  for (double *part : {&norms.l2_error_squared, &norms.h1_error_squared, &norms.energy, &run.n_unknowns})
    *part = Utilities::MPI::sum(*part, MPI_COMM_WORLD);
  run.estimates = AgFem::estimate_error(mesh, dof_handler, ghosted, {{"all", &exact}});
  return run;
}

#endif
