// Poisson's equation on a distributed triangulation, refined or not, with Trilinos and the plugin's preconditioner.
#ifndef AGFEM_EXAMPLES_DISTRIBUTED_POISSON_H
#define AGFEM_EXAMPLES_DISTRIBUTED_POISSON_H

#include "common.h"
#include "nitsche.h"

#include <agfem/dealii.h>
#include <agfem/dealii/preconditioner.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

using namespace dealii;

struct PoissonRun {
  Norms norms;
  double n_unknowns = 0;
  unsigned int n_iterations = 0;

  // Nodal values, with ghosts.
  TrilinosWrappers::MPI::Vector solution;
};

// The matrix is a product that BLAS forms, which at high order is many times faster than three loops.
template <int dim>
void add_volume_terms(const FEValues<dim> &values, const Function<dim> &exact, const double eigenvalue,
                      FullMatrix<double> &cell_matrix, Vector<double> &cell_rhs) {
  FullMatrix<double> gradients(dim * values.n_quadrature_points, values.dofs_per_cell), weighted(gradients);
  for (const unsigned int q : values.quadrature_point_indices()) {
    const double source = eigenvalue * exact.value(values.quadrature_point(q));
    for (const unsigned int i : values.dof_indices()) {
      for (unsigned int axis = 0, row = dim * q; axis < dim; ++axis, ++row) {
        gradients(row, i) = values.shape_grad(i, q)[axis];
        weighted(row, i) = gradients(row, i) * values.JxW(q);
      }
      cell_rhs(i) += values.shape_value(i, q) * source * values.JxW(q);
    }
  }
  gradients.Tmmult(cell_matrix, weighted, true);
}

// Solves -Laplace(u) = eigenvalue * exact, with u = exact on the boundary.
template <int dim>
PoissonRun solve_poisson(const AgFem::CutMesh<dim> &mesh, const DoFHandler<dim> &dof_handler, const AgFem::Basis basis,
                         const Function<dim> &exact, const double eigenvalue) {
  const FiniteElement<dim> &fe = dof_handler.get_fe();
  const IndexSet &owned = dof_handler.locally_owned_dofs();

  AffineConstraints<double> constraints;
  AgFem::compatibility::reinit(constraints, owned, DoFTools::extract_locally_relevant_dofs(dof_handler));
  DoFTools::make_hanging_node_constraints(dof_handler, constraints);
  const AgFem::AggregatedSpace<dim> space(mesh, dof_handler, constraints, basis);
  const Vector<double> penalty = space.nitsche_penalties();
  constraints.close();

  // A root may lie beyond the ghost cells, so the space says which dofs are relevant.
  const IndexSet &relevant = space.locally_relevant_dofs();
  DynamicSparsityPattern couplings(relevant);
  DoFTools::make_sparsity_pattern(dof_handler, couplings, constraints, false);
  SparsityTools::distribute_sparsity_pattern(couplings, owned, MPI_COMM_WORLD, relevant);
  TrilinosWrappers::SparseMatrix matrix;
  matrix.reinit(owned, couplings, MPI_COMM_WORLD);
  couplings.reinit(0, 0);
  TrilinosWrappers::MPI::Vector rhs(owned, MPI_COMM_WORLD), solution(owned, MPI_COMM_WORLD);

  // The rows of the dofs outside stay zero, which the preconditioner accepts.
  std::vector<typename DoFHandler<dim>::active_cell_iterator> own_cells;
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned() && mesh.location(cell) != AgFem::Location::outside)
      own_cells.push_back(cell);

  AgFem::CutValues<dim> cut_values(mesh, fe, QGauss<dim>(fe.degree + 2),
                                   update_values | update_gradients | update_quadrature_points | update_JxW_values);
  std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
  for (const auto &cell : own_cells) {
    FullMatrix<double> cell_matrix(dofs.size());
    Vector<double> cell_rhs(dofs.size());
    add_volume_terms(cut_values.inside(cell), exact, eigenvalue, cell_matrix, cell_rhs);
    if (const auto *surface = cut_values.surface(cell))
      add_nitsche_terms(*surface, penalty[cell->active_cell_index()], exact, cell_matrix, cell_rhs);
    space.change_basis(cell, cell_matrix, cell_rhs);
    cell->get_dof_indices(dofs);
    constraints.distribute_local_to_global(cell_matrix, cell_rhs, dofs, matrix, rhs);
  }
  matrix.compress(VectorOperation::add);
  rhs.compress(VectorOperation::add);

  const AgFem::PreconditionAggregated preconditioner(matrix, mesh, dof_handler, space, constraints);
  SolverControl control(1000, 1e-10 * rhs.l2_norm());
  SolverCG<TrilinosWrappers::MPI::Vector>(control).solve(matrix, solution, rhs, preconditioner);
  constraints.distribute(solution);

  PoissonRun run;
  run.n_iterations = control.last_step();
  run.solution.reinit(owned, relevant, MPI_COMM_WORLD);
  run.solution = solution;
  space.to_nodal_values(run.solution, solution);
  run.solution = solution;

  Norms &norms = run.norms;
  for (const auto &cell : own_cells)
    norms.add(cut_values.inside(cell), run.solution, exact);
  for (const types::global_dof_index dof : owned)
    run.n_unknowns += constraints.is_constrained(dof) ? 0 : 1;
  for (double *part : {&norms.l2_error_squared, &norms.h1_error_squared, &norms.energy, &run.n_unknowns})
    *part = Utilities::MPI::sum(*part, MPI_COMM_WORLD);
  return run;
}

#endif
