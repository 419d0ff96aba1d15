// Poisson's equation on a disk, with plain deal.II on a mesh that fits it. poisson_unfitted.cc is its twin.
#include "common.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/vector_tools_boundary.h>

using namespace dealii;

constexpr unsigned int degree = 2;

Norms solve(const unsigned int refinements) {
  const Wave<2> exact;
  Triangulation<2> triangulation;
  GridGenerator::hyper_ball_balanced(triangulation);
  triangulation.refine_global(refinements);
  const MappingQ<2> mapping(degree);

  const FE_Q<2> fe(degree);
  DoFHandler<2> dof_handler(triangulation);
  dof_handler.distribute_dofs(fe);

  AffineConstraints<double> constraints;
  VectorTools::interpolate_boundary_values(mapping, dof_handler, 0, exact, constraints);
  constraints.close();

  DynamicSparsityPattern couplings(dof_handler.n_dofs());
  DoFTools::make_sparsity_pattern(dof_handler, couplings, constraints, false);
  SparsityPattern pattern;
  pattern.copy_from(couplings);
  SparseMatrix<double> matrix(pattern);
  Vector<double> solution(dof_handler.n_dofs());

  const UpdateFlags flags = update_values | update_gradients | update_quadrature_points | update_JxW_values;
  FEValues<2> values(mapping, fe, QGauss<2>(degree + 2), flags);
  std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
  for (const auto &cell : dof_handler.active_cell_iterators()) {
    FullMatrix<double> cell_matrix(dofs.size());
    Vector<double> cell_rhs(dofs.size());
    values.reinit(cell);
    for (const unsigned int q : values.quadrature_point_indices()) {
      const double source = Wave<2>::eigenvalue * exact.value(values.quadrature_point(q));
      for (const unsigned int i : values.dof_indices()) {
        for (const unsigned int j : values.dof_indices())
          cell_matrix(i, j) += values.shape_grad(i, q) * values.shape_grad(j, q) * values.JxW(q);
        cell_rhs(i) += values.shape_value(i, q) * source * values.JxW(q);
      }
    }
    cell->get_dof_indices(dofs);
    constraints.distribute_local_to_global(cell_matrix, cell_rhs, dofs, matrix, solution);
  }

  SparseDirectUMFPACK().solve(matrix, solution);
  constraints.distribute(solution);

  Norms norms;
  for (const auto &cell : dof_handler.active_cell_iterators()) {
    values.reinit(cell);
    norms.add(values, solution, exact);
  }
  std::printf("energy %.14g\n", norms.energy);
  return norms;
}

int main() { return converges({solve(2), solve(3), solve(4)}, degree) ? 0 : 1; }
