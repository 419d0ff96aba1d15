// The heat equation in time, by the Crank-Nicolson rule, on a domain that a finite element vector describes.
// The cells outside have FE_Nothing.
#include "common.h"
#include "nitsche.h"

#include <agfem/dealii.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/grid/filtered_iterator.h>
#include <deal.II/hp/fe_collection.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

using namespace dealii;

constexpr unsigned int degree = 2;
constexpr double end_time = 0.2;

// Without a source, the wave decays as exp(-5 t).
double amplitude(const double time) { return std::exp(-Wave<2>::eigenvalue * time); }

// A rounded triangle. In a real program, the level set would come from an image or another equation.
AgFem::Shape<2> make_domain(const Triangulation<2> &triangulation) {
  DoFHandler<2> dof_handler(triangulation);
  dof_handler.distribute_dofs(FE_Q<2>(degree));
  const ScalarFunctionFromFunctionObject<2> formula(
      [](const Point<2> &p) { return p.norm_square() + 0.25 * p[0] * (p[0] * p[0] - 3 * p[1] * p[1]) - 0.7; });
  Vector<double> level_set(dof_handler.n_dofs());
  VectorTools::interpolate(dof_handler, formula, level_set);
  return AgFem::make_level_set(dof_handler, level_set);
}

Norms solve(const unsigned int cells) {
  const Wave<2> wave;
  Triangulation<2> triangulation;
  GridGenerator::subdivided_hyper_cube(triangulation, cells, -1.1, 1.1);
  const AgFem::CutMesh<2> mesh(triangulation, make_domain(triangulation), degree);

  const FE_Q<2> fe(degree);
  DoFHandler<2> dof_handler(triangulation);
  for (const auto &cell : dof_handler.active_cell_iterators())
    cell->set_active_fe_index(mesh.location(cell) == AgFem::Location::outside ? 1 : 0);
  dof_handler.distribute_dofs(hp::FECollection<2>(fe, FE_Nothing<2>()));

  AffineConstraints<double> constraints;
  const AgFem::AggregatedSpace<2> space(mesh, dof_handler, constraints);
  const Vector<double> penalty = space.nitsche_penalties();
  constraints.close();

  DynamicSparsityPattern couplings(dof_handler.n_dofs());
  DoFTools::make_sparsity_pattern(dof_handler, couplings, constraints, false);
  SparsityPattern pattern;
  pattern.copy_from(couplings);
  SparseMatrix<double> mass(pattern), stiffness(pattern);
  Vector<double> solution(dof_handler.n_dofs()), boundary_load(dof_handler.n_dofs());

  AgFem::CutValues<2> cut_values(mesh, fe, QGauss<2>(degree + 2),
                                 update_values | update_gradients | update_quadrature_points | update_JxW_values);
  std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
  const auto cells_in_domain = dof_handler.active_cell_iterators() | IteratorFilters::ActiveFEIndexEqualTo(0);
  for (const auto &cell : cells_in_domain) {
    FullMatrix<double> cell_mass(dofs.size()), cell_stiffness(dofs.size());
    Vector<double> cell_start(dofs.size()), cell_load(dofs.size());
    const FEValues<2> &values = cut_values.inside(cell);
    for (const unsigned int q : values.quadrature_point_indices()) {
      for (const unsigned int i : values.dof_indices()) {
        for (const unsigned int j : values.dof_indices()) {
          cell_mass(i, j) += values.shape_value(i, q) * values.shape_value(j, q) * values.JxW(q);
          cell_stiffness(i, j) += values.shape_grad(i, q) * values.shape_grad(j, q) * values.JxW(q);
        }
        cell_start(i) += values.shape_value(i, q) * wave.value(values.quadrature_point(q)) * values.JxW(q);
      }
    }
    if (const auto *surface = cut_values.surface(cell))
      add_nitsche_terms(*surface, penalty[cell->active_cell_index()], wave, cell_stiffness, cell_load);
    cell->get_dof_indices(dofs);
    constraints.distribute_local_to_global(cell_mass, cell_start, dofs, mass, solution);
    constraints.distribute_local_to_global(cell_stiffness, cell_load, dofs, stiffness, boundary_load);
  }

  // The start is the projection that the stiffness defines, for the rule would never damp the roughness of another.
  solution.sadd(Wave<2>::eigenvalue, boundary_load);
  SparseDirectUMFPACK().solve(stiffness, solution);

  // The error in time, of order 2, falls as fast as that in space.
  const int n_steps = int(std::pow(cells, 1.5) / 2);
  const double step = end_time / n_steps;
  SparseMatrix<double> before(pattern), after(pattern);
  before.copy_from(mass).add(-step / 2, stiffness);
  after.copy_from(mass).add(step / 2, stiffness);
  SparseDirectUMFPACK inverse;
  inverse.initialize(after);
  Vector<double> rhs(solution.size());
  for (int n = 0; n < n_steps; ++n) {
    before.vmult(rhs, solution);
    rhs.add(step / 2 * (amplitude(n * step) + amplitude((n + 1) * step)), boundary_load);
    inverse.vmult(solution, rhs);
  }
  constraints.distribute(solution);

  solution /= amplitude(end_time);
  Norms norms;
  for (const auto &cell : cells_in_domain)
    norms.add(cut_values.inside(cell), solution, wave);
  return norms;
}

int main() { return converges({solve(12), solve(24), solve(48)}, degree) ? 0 : 1; }
