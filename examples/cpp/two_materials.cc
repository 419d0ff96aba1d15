// A round inclusion in a plate, a million times more or less conductive. The temperature kinks at the interface.
#include "conduction.h"

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

constexpr unsigned int degree = 2;

// ((r^2 - R^2) wave + share x y (r^2 - 2 R^2)) / conductivity. On the circle r = R, the first term has no value and the
// second no flux, so both are continuous if the share is in proportion to the conductivity.
struct Temperature : Function<2> {
  Temperature(const double radius, const double conductivity, const double share)
      : radius(radius), conductivity(conductivity), share(share) {}

  double value(const Point<2> &p, unsigned int = 0) const override {
    return (level(p) * wave.value(p) + share * p[0] * p[1] * (level(p) - radius * radius)) / conductivity;
  }

  Tensor<1, 2> gradient(const Point<2> &p, unsigned int = 0) const override {
    return (2 * (wave.value(p) + share * p[0] * p[1]) * p + level(p) * wave.gradient(p) +
            share * (level(p) - radius * radius) * Point<2>(p[1], p[0])) /
           conductivity;
  }

  double source(const Point<2> &p) const {
    return (Wave<2>::eigenvalue * level(p) - 4) * wave.value(p) - 4 * (p * wave.gradient(p)) - 12 * share * p[0] * p[1];
  }

  double level(const Point<2> &p) const { return p.norm_square() - radius * radius; }

  Wave<2> wave;
  double radius, conductivity, share;
};

Norms solve(const unsigned int n_cells, const double radius, const double contrast) {
  Triangulation<2> triangulation;
  GridGenerator::subdivided_hyper_cube(triangulation, n_cells, -1, 1);
  using Shape = AgFem::Shape<2>;
  const AgFem::InterfaceMesh<2> mesh(triangulation, Shape::box({-0.93, -0.9}, {0.97, 0.91}),
                                     Shape::ball({0, 0}, radius), degree);
  const FE_Q<2> fe(degree);
  DoFHandler<2> dof_handler(triangulation);
  distribute_two_fields(mesh, fe, dof_handler);

  AffineConstraints<double> constraints;
  const AgFem::InterfaceSpace<2> space(mesh, dof_handler, constraints);
  constraints.close();

  DynamicSparsityPattern couplings(dof_handler.n_dofs());
  DoFTools::make_sparsity_pattern(dof_handler, couplings, constraints, false);
  for (const AgFem::InterfacePatch<2> &patch : mesh.interface_patches())
    constraints.add_entries_local_to_global(space.get_dof_indices(patch), couplings, false);
  SparsityPattern pattern;
  pattern.copy_from(couplings);
  SparseMatrix<double> matrix(pattern);
  Vector<double> solution(dof_handler.n_dofs());

  const double largest = std::max(contrast, 1.);
  const Temperature inner(radius, contrast, contrast / largest), outer(radius, 1, 1 / largest);
  const ScalarFunctionFromFunctionObject<2> inner_source([&](const Point<2> &p) { return inner.source(p); });
  const ScalarFunctionFromFunctionObject<2> outer_source([&](const Point<2> &p) { return outer.source(p); });
  const std::array<Material<2>, 2> materials{{{contrast, inner, inner_source}, {1, outer, outer_source}}};
  for (const unsigned int side : {0, 1})
    assemble_material(mesh.side(side), space.side(side), fe, materials[side], "boundary", constraints, matrix,
                      solution);
  assemble_interface(mesh, space, fe, materials, constraints, matrix, solution);

  SparseDirectUMFPACK().solve(matrix, solution);
  constraints.distribute(solution);

  Norms norms;
  for (const unsigned int side : {0, 1})
    add_errors(mesh.side(side), space.side(side), fe, materials[side], solution, norms);
  return norms;
}

// At the radius 1/2 the circle touches four lines of the mesh. It then grows by a cell, starting with slivers.
bool is_indifferent_to_the_cut(const double contrast) {
  double least = HUGE_VAL, most = 0;
  for (const double growth : {-1e-9, 0., 1e-12, 1e-6, 1e-3, 0.03, 0.059017, 0.09, 0.124}) {
    const double error = std::sqrt(solve(16, 0.5 + growth, contrast).h1_error_squared);
    least = std::min(least, error);
    most = std::max(most, error);
  }
  std::printf("As the circle grows, the error of the flux stays between %.3e and %.3e.\n", least, most);
  return most < 1.5 * least;
}

int main() {
  bool passes = true;
  for (const double contrast : {1e6, 1e-6}) {
    std::printf("The inclusion's conductivity is %g. The H1 error is that of the flux.\n", contrast);
    passes &= converges({solve(16, 0.57, contrast), solve(32, 0.57, contrast), solve(64, 0.57, contrast)}, degree);
    passes &= is_indifferent_to_the_cut(contrast);
  }
  return passes ? 0 : 1;
}
