// A hole in a stretched plate, at order 4. A quarter of it is solved, with the program's own symmetry constraints on
// two walls, a free hole, and Kirsch's displacement on a circular rim. The same loop assembles in every basis.
#include "common.h"

#include <agfem/dealii.h>
#include <deal.II/base/auto_derivative_function.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools_boundary.h>

#include <fstream>

using namespace dealii;

constexpr unsigned int degree = 4;
constexpr double lambda = 1.5, mu = 1;

// Plane strain around a hole of radius 1, under unit tension along x.
struct Kirsch : AutoDerivativeFunction<2> {
  Kirsch() : AutoDerivativeFunction<2>(1e-3, 2) { set_formula(FourthOrder); }

  double value(const Point<2> &p, const unsigned int component) const override {
    const double kappa = (lambda + 3 * mu) / (lambda + mu), r = p.norm(), angle = std::atan2(p[1], p[0]);
    const auto wave = [&](const int n) { return component == 0 ? std::cos(n * angle) : std::sin(n * angle); };
    const double far = component == 0 ? kappa + 1 : kappa - 3, near = component == 0 ? 1 + kappa : 1 - kappa;
    return (far * r * wave(1) + 2 / r * (near * wave(1) + wave(3)) - 2 / (r * r * r) * wave(3)) / (8 * mu);
  }
};

SymmetricTensor<2, 2> stress(const SymmetricTensor<2, 2> &strain) {
  return 2 * mu * strain + lambda * trace(strain) * unit_symmetric_tensor<2>();
}

// By power iteration. The constrained dofs are decoupled from the others, so they stay at zero.
template <typename Operator>
double largest_eigenvalue(const Operator &matrix, const AffineConstraints<double> &constraints,
                          const unsigned int size) {
  Vector<double> x(size), y(size);
  for (unsigned int i = 0; i < size; ++i)
    y[i] = std::sin(1. + i);
  for (int step = 0; step < 50; ++step) {
    constraints.set_zero(y);
    x.equ(1 / y.l2_norm(), y);
    matrix.vmult(y, x);
  }
  return y.l2_norm();
}

struct Result {
  Norms norms;
  double condition_number;
};

Result solve(const unsigned int cells, const AgFem::Basis basis) {
  const Kirsch exact;
  Triangulation<2> triangulation;
  GridGenerator::subdivided_hyper_cube(triangulation, cells, 0, 2.6, true);
  using Shape = AgFem::Shape<2>;
  const AgFem::CutMesh<2> mesh(triangulation, Shape::ball({0, 0}, 2.5).named("rim") - Shape::ball({0, 0}, 1), degree);

  const FESystem<2> fe(FE_Q<2>(degree), 2);
  DoFHandler<2> dof_handler(triangulation);
  dof_handler.distribute_dofs(fe);

  AffineConstraints<double> constraints;
  for (unsigned int axis = 0; axis < 2; ++axis)
    VectorTools::interpolate_boundary_values(dof_handler, 2 * axis, Functions::ZeroFunction<2>(2), constraints,
                                             fe.component_mask(FEValuesExtractors::Scalar(axis)));
  const AgFem::AggregatedSpace<2> space(mesh, dof_handler, constraints, basis);
  const Vector<double> penalty = space.elastic_nitsche_penalties(lambda, mu, "rim");
  constraints.close();

  DynamicSparsityPattern couplings(dof_handler.n_dofs());
  DoFTools::make_sparsity_pattern(dof_handler, couplings, constraints, false);
  SparsityPattern pattern;
  pattern.copy_from(couplings);
  SparseMatrix<double> matrix(pattern);
  Vector<double> solution(dof_handler.n_dofs());

  AgFem::CutValues<2> cut_values(mesh, fe, QGauss<2>(degree + 2),
                                 update_values | update_gradients | update_quadrature_points | update_JxW_values);
  const FEValuesExtractors::Vector u(0);
  std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
  std::vector<SymmetricTensor<2, 2>> strains(dofs.size());
  std::vector<Tensor<1, 2>> tractions(dofs.size());
  for (const auto &cell : dof_handler.active_cell_iterators()) {
    FullMatrix<double> cell_matrix(dofs.size());
    Vector<double> cell_rhs(dofs.size());
    const FEValues<2> &values = cut_values.inside(cell);
    for (const unsigned int q : values.quadrature_point_indices()) {
      for (const unsigned int i : values.dof_indices())
        strains[i] = values[u].symmetric_gradient(i, q);
      for (const unsigned int i : values.dof_indices()) {
        const SymmetricTensor<2, 2> weighted_stress = stress(strains[i]) * values.JxW(q);
        for (const unsigned int j : values.dof_indices())
          cell_matrix(i, j) += weighted_stress * strains[j];
      }
    }

    const auto *rim = cut_values.surface(cell, "rim");
    for (unsigned int q = 0; rim != nullptr && q < rim->n_quadrature_points; ++q) {
      const Point<2> g(exact.value(rim->quadrature_point(q), 0), exact.value(rim->quadrature_point(q), 1));
      for (const unsigned int i : rim->dof_indices())
        tractions[i] = stress((*rim)[u].symmetric_gradient(i, q)) * rim->normal_vector(q);
      for (const unsigned int i : rim->dof_indices()) {
        const Tensor<1, 2> v = (*rim)[u].value(i, q), test = penalty[cell->active_cell_index()] * v - tractions[i];
        for (const unsigned int j : rim->dof_indices())
          cell_matrix(i, j) += (test * (*rim)[u].value(j, q) - v * tractions[j]) * rim->JxW(q);
        cell_rhs(i) += test * g * rim->JxW(q);
      }
    }

    space.change_basis(cell, cell_matrix, cell_rhs);
    cell->get_dof_indices(dofs);
    constraints.distribute_local_to_global(cell_matrix, cell_rhs, dofs, matrix, solution);
  }

  SparseDirectUMFPACK inverse;
  inverse.initialize(matrix);
  inverse.solve(solution);
  constraints.distribute(solution);
  space.to_nodal_values(solution);

  DataOut<2> output;
  output.add_data_vector(dof_handler, solution, "displacement");
  output.set_cell_selection([&](const auto &cell) { return mesh.location(cell) != AgFem::Location::outside; });
  output.build_patches(degree);
  std::ofstream file("elasticity.vtu");
  output.write_vtu(file);

  Result result{{},
                largest_eigenvalue(matrix, constraints, solution.size()) *
                    largest_eigenvalue(inverse, constraints, solution.size())};
  for (const auto &cell : dof_handler.active_cell_iterators())
    result.norms.add(cut_values.inside(cell), solution, exact);
  return result;
}

int main() try {
  const Result lagrange = solve(16, AgFem::Basis::lagrange), modal = solve(16, AgFem::Basis::modal);
  const Result trunk = solve(16, AgFem::Basis::trunk);
  std::printf("condition numbers: Lagrange %.2e, modal %.2e, trunk %.2e\n", lagrange.condition_number,
              modal.condition_number, trunk.condition_number);
  const bool is_optimal = converges({modal.norms, solve(32, AgFem::Basis::modal).norms}, degree);
  return is_optimal && modal.condition_number < lagrange.condition_number ? 0 : 1;
} catch (const std::exception &error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
