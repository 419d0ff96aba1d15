#include "../../examples/cpp/conduction.h"
#include "helpers.h"

#include <deal.II/distributed/tria.h>

namespace {

// Its gradient is exact for quadratics.
template <int dim>
struct Formula : FunctionParser<dim> {
  explicit Formula(const std::string &text) : FunctionParser<dim>(text, "", dim == 2 ? "x,y" : "x,y,z", 0.1) {}
};

struct TwoFields {
  Basis basis = Basis::lagrange;
  bool saves_dofs = true;
  unsigned int degree = 2;
};

// The temperature is level / conductivity, so it kinks where that quadratic vanishes, and lies in the space. Returns
// the error of the flux. The wall x = -1 is prescribed through the constraints, and the rest by Nitsche's method.
template <int dim>
double flux_error(const AgFem::InterfaceMesh<dim> &mesh, const std::string &level, const double laplacian,
                  const TwoFields &fields) {
  const FE_Q<dim> fe(fields.degree);
  DoFHandler<dim> dof_handler(mesh.side(0).get_triangulation());
  if (fields.saves_dofs)
    distribute_two_fields(mesh, fe, dof_handler);
  else
    dof_handler.distribute_dofs(FESystem<dim>(fe, 2));
  const Formula<dim> inner("(" + level + ") / 1000"), outer(level), both("(" + level + ") / 1000; " + level);
  const Functions::ConstantFunction<dim> source(-laplacian);
  const std::array<Material<dim>, 2> materials{{{1000, inner, source}, {1, outer, source}}};

  AffineConstraints<double> constraints;
  start_constraints(dof_handler, constraints);
  VectorTools::interpolate_boundary_values(dof_handler, 0, both, constraints);
  const AgFem::InterfaceSpace<dim> space(mesh, dof_handler, constraints, fields.basis);
  constraints.close();

  FullMatrix<double> matrix(dof_handler.n_dofs());
  Vector<double> rhs(matrix.m());
  for (const unsigned int side : {0, 1})
    assemble_material(mesh.side(side), space.side(side), fe, materials[side], "boundary", constraints, matrix, rhs);
  assemble_interface(mesh, space, fe, materials, constraints, matrix, rhs);
  const Vector<double> solution = solve_on_every_rank(dof_handler, space, constraints, matrix, rhs);
  Norms norms;
  for (const unsigned int side : {0, 1})
    add_errors(mesh.side(side), space.side(side), fe, materials[side], solution, norms);
  add_up(dof_handler, &norms.h1_error_squared, 1);
  return std::sqrt(std::abs(norms.h1_error_squared)); // fitted weights can be negative
}

// Of the patches of this rank. It also checks that both sides have the same points and weights, and opposite normals.
template <int dim>
double interface_area(const AgFem::InterfaceMesh<dim> &mesh) {
  const FE_Q<dim> fe(1);
  AgFem::CutValues<dim> first = make_values(mesh.side(0), fe), second = make_values(mesh.side(1), fe);
  double area = 0, mismatch = 0;
  for (const AgFem::InterfacePatch<dim> &patch : mesh.interface_patches()) {
    const auto &here = first.on_surface(patch.cells[0], patch.quadratures[0]);
    const auto &there = second.on_surface(patch.cells[1], patch.quadratures[1]);
    for (const unsigned int q : here.quadrature_point_indices()) {
      area += here.JxW(q);
      mismatch += here.quadrature_point(q).distance(there.quadrature_point(q)) + std::abs(here.JxW(q) - there.JxW(q)) +
                  (here.normal_vector(q) + there.normal_vector(q)).norm();
    }
  }
  EXPECT_LT(mismatch, 1e-11);
  return area;
}

const Shape2 slanted_plate = Shape2::polygon({{-2, -0.9}, {0.9, -0.8}, {0.8, 0.9}, {-2, 0.7}});

// The levels differ in both directions across the line y = 0.
void expect_exact_on_a_refined_mesh(Triangulation<2> &square) {
  GridGenerator::subdivided_hyper_cube(square, 4, -1, 1, true);
  refine_at(square, 1, {-0.9, 0.1});
  refine_at(square, 2, {0.3, -0.1});
  const AgFem::InterfaceMesh<2> round(square, slanted_plate, Shape2::ball({-0.5, -0.1}, 0.7), 3);
  const AgFem::InterfaceMesh<2> flat(square, slanted_plate, Shape2::half_space({0, 0}, Point<2>(0, 1)), 3);
  for (const Basis basis : all_bases) {
    EXPECT_LT(flux_error(round, "(x + 0.5)^2 + (y + 0.1)^2 - 0.49", 4, {basis, basis != Basis::modal, 3}), 1e-7);
    EXPECT_LT(flux_error(flat, "y * (1 + x + y)", 2, {basis, basis != Basis::trunk, 3}), 1e-7);
  }
}

void expect_exact_in_a_refined_cube(Triangulation<3> &cube) {
  GridGenerator::subdivided_hyper_cube(cube, 2, -1, 1, true);
  refine_at(cube, 1, {-0.5, -0.5, -0.5});
  const Shape3 block = Shape3::box({-2, -0.7, -0.8}, {0.6, 0.7, 0.9});
  const AgFem::InterfaceMesh<3> flat(cube, block, Shape3::half_space({0, 0, 0}, Point<3>(0, 0, 1)), 1, fitted_rules());
  EXPECT_LT(flux_error(flat, "z * (1 + x * y)", 0, {Basis::modal, true, 1}), 1e-7);
  const AgFem::InterfaceMesh<3> tilted(cube, block, Shape3::half_space({0, 0, -0.3}, Point<3>(0.4, 0, 1)), 2,
                                       fitted_rules());
  EXPECT_LT(flux_error(tilted, "(0.4*x + z + 0.3) * (1 + y)", 0, {Basis::trunk}), 1e-7);
}

} // namespace

TEST(Interface, ReproducesAKinkOnARefinedMesh) {
  Triangulation<2> square;
  expect_exact_on_a_refined_mesh(square);
  Triangulation<3> cube;
  expect_exact_in_a_refined_cube(cube);
}

TEST(Distributed, ReproducesAKinkAtAnInterface) {
  parallel::distributed::Triangulation<2> square(MPI_COMM_WORLD);
  expect_exact_on_a_refined_mesh(square);
  parallel::distributed::Triangulation<3> cube(MPI_COMM_WORLD);
  expect_exact_in_a_refined_cube(cube);
}

TEST(Interface, IsWholeAndStableAsItPassesThroughFaces) {
  Square<2> square(4);
  refine_at(square, 1, {-0.1, 0.1});
  refine_at(square, 1, {0.6, -0.1});
  const Shape2 plate = Shape2::box({-2, -0.8}, {0.9, 0.9});
  for (const double gap : {0., 1e-15, -1e-13, 1e-11, -1e-9, 1e-9, 1e-7, -1e-4}) {
    const AgFem::InterfaceMesh<2> layer(square, plate, Shape2::box({-3, -3}, {3, gap}), 2);
    EXPECT_NEAR(interface_area(layer), 1.9, 1e-12) << gap;
    EXPECT_LT(flux_error(layer, "(y - " + Utilities::to_string(gap) + ") * (1 + x)", 0, {}), 1e-7) << gap;

    // Its corners lie in cells that hold both sides, and its top and bottom on their faces.
    const AgFem::InterfaceMesh<2> brick(square, plate, Shape2::box({-0.3, gap}, {0.7, 0.5 + gap}), 1);
    EXPECT_NEAR(interface_area(brick), 3, 1e-12) << gap;
  }
}

TEST(Interface, LeavesOutFacesThatAreFlushWithTheBoundary) {
  const Square<2> square(4);
  const Shape2 plate = Shape2::box({-1, -0.8}, {0.9, 0.9});
  EXPECT_NEAR(interface_area(AgFem::InterfaceMesh<2>(square, plate, Shape2::box({-1, -0.8}, {0.9, 0.2}), 1)), 1.9,
              1e-12);
  const Shape2 touches_from_outside = Shape2::box({0.9, -2}, {2, 2}) + Shape2::ball({0, 0}, 0.5);
  EXPECT_NEAR(interface_area(AgFem::InterfaceMesh<2>(square, plate, touches_from_outside, 1)), numbers::PI, 1e-9);
}

TEST(Interface, GivesEachFieldItsOwnComponents) {
  const Square<2> square(4);
  const AgFem::InterfaceMesh<2> mesh(square, slanted_plate, Shape2::ball({-1, 0}, 0.9), 2);
  DoFHandler<2> dof_handler(square);
  dof_handler.distribute_dofs(FESystem<2>(FE_Q<2>(2), 2, FE_Q<2>(1), 1));
  AffineConstraints<double> constraints;
  EXPECT_TRUE(
      throws<AgFem::ExcBadInput>("two fields", [&] { AgFem::InterfaceSpace<2>(mesh, dof_handler, constraints); }));
  const AgFem::InterfaceSpace<2> space(mesh, dof_handler, constraints, Basis::modal, 2);
  EXPECT_EQ(space.get_dof_indices(mesh.interface_patches().at(0)).size(), 2 * 9 + 4);
  EXPECT_GT(space.side(0).elastic_nitsche_penalties(1, 1).linfty_norm(), 0);
}
