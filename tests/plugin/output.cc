#include "helpers.h"

#include <agfem/dealii/cut_data_out.h>

namespace {

template <int dim>
struct OpenDataOut : AgFem::CutDataOut<dim> {
  using AgFem::CutDataOut<dim>::get_patches;
};

// The volume of all patches. On the way, it checks the data at the corners of the simplices.
template <int dim>
double shown_volume(const AgFem::CutMesh<dim> &mesh, const std::string &formula) {
  DoFHandler<dim> dof_handler(mesh.get_triangulation());
  dof_handler.distribute_dofs(FE_Q<dim>(2));
  const FunctionParser<dim> exact(formula);
  Vector<double> solution(dof_handler.n_dofs());
  VectorTools::interpolate(dof_handler, exact, solution);
  OpenDataOut<dim> output;
  output.add_data_vector(dof_handler, solution, "u");
  output.build_trimmed_patches(mesh, 2);
  std::ostringstream file;
  output.write_vtu(file);
  EXPECT_NE(file.str().find("Name=\"u\""), std::string::npos);

  double sum = 0;
  for (const auto &patch : output.get_patches()) {
    Tensor<2, dim> edges;
    for (int axis = 0; axis < dim; ++axis)
      edges[axis] = patch.vertices[1 << axis] - patch.vertices[0];
    sum += determinant(edges) / (patch.n_subdivisions == 2 ? 1 : dim * (dim - 1));
    for (int vertex = 0; patch.n_subdivisions == 1 && vertex < 1 << dim; ++vertex)
      EXPECT_NEAR(patch.data(0, vertex), exact.value(patch.vertices[vertex]), 1e-5);
  }
  return sum;
}

} // namespace

TEST(Output, FillsJustTheDomainWithTheRightValues) {
  Square<2> square(5);
  refine_at(square, 1, {0.5, -0.5});
  const Shape2 triangle = Shape2::polygon({{-0.8, -0.7}, {0.9, -0.7}, {0.1, 0.8}});
  EXPECT_NEAR(shown_volume(AgFem::CutMesh<2>(square, triangle, 2), "x^2 - x*y"), 1.7 * 1.5 / 2, 1e-12);
  const Square<3> cube(2);
  const Shape3 prism = Shape3::extrusion(triangle, -0.3, 0.5);
  EXPECT_NEAR(shown_volume(AgFem::CutMesh<3>(cube, prism, 1), "x*z - y^2"), 1.7 * 1.5 * 0.4, 1e-12);
}
