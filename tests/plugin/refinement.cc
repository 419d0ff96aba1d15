#include "helpers.h"

namespace {

template <int dim>
int largest_step_at_a_vertex(const Triangulation<dim> &triangulation) {
  int step = 0;
  for (const auto &around : GridTools::vertex_to_cell_map(triangulation))
    for (const auto &one : around)
      for (const auto &other : around)
        step = std::max(step, one->level() - other->level());
  return step;
}

// Only deal.II's own check sees a missing row, since a space with jumps would reproduce polynomials too.
template <int dim>
void expect_conforming(const AgFem::CutMesh<dim> &mesh, const FiniteElement<dim> &fe, const Basis basis,
                       const std::string &smooth) {
  const Projection<dim> lean(mesh, fe, basis, smooth, 0), full(mesh, fe, basis, smooth, 0, true);
  EXPECT_LT(lean.largest_jump(), 1e-8);
  EXPECT_GT(lean.error, 1e-7);
  EXPECT_NEAR(full.error, lean.error, 1e-5 * lean.error);
}

} // namespace

TEST(Refinement, KeepsEveryBasisCompleteAndContinuous) {
  Square<2> square(3);
  refine_at(square, 3, {0.32, 0.32});
  refine_at(square, 1, {-0.9, 0.6});
  ASSERT_EQ(largest_step_at_a_vertex(square), 2);
  const Shape2 shape = Shape2::ball({-0.4, -0.15}, 0.87);
  const AgFem::CutMesh<2> mesh(square, shape, 3);
  EXPECT_NEAR(volume(mesh), volume(AgFem::CutMesh<2>(Square<2>(9), shape, 3)), 1e-6);

  const FESystem<2> fe(FE_Q<2>(3), 1, FE_Q<2>(1), 1);
  for (const Basis basis : all_bases) {
    EXPECT_LT(Projection<2>(mesh, fe, basis, "(x + 2*y)^3; 1 + x - y", 0).error, 1e-8);
    expect_conforming<2>(mesh, fe, basis, "sin(3*x + 1) * cos(2*y); exp(x - y)");
  }
}

TEST(Refinement, HoldsWallValuesOnHangingEdges) {
  // On the wall, the finer cells hang on one that is in the domain and on one that is not.
  Square<3> cube(2);
  refine_at(cube, 1, {-0.5, -0.5, -0.5});
  const AgFem::CutMesh<3> mesh(cube, Shape3::box({-2, -0.7, -0.8}, {-0.2, 0.6, -0.1}), 2, fitted_rules());
  for (const Basis basis : all_bases) {
    EXPECT_LT(Projection<3>(mesh, FE_Q<3>(2), basis, "(x + 2*y - z)^2", 0, true).error, 1e-6);

    // With dofs outside, an edge gets its values from the coarse cell there. Quadratic data on the wall hides that.
    expect_conforming<3>(mesh, FE_Q<3>(2), basis, "sin(3*x + 3) * cos(2*y + z) + (y - z)^2");
  }
}

TEST(Refinement, EstimatesKinksAndMisfitsInClosedForm) {
  Square<2> square(2);
  refine_at(square, 1, {0.5, -0.5});
  const AgFem::CutMesh<2> mesh(square, Shape2::box({-2, -2}, {2, -0.25}).named("plate"), 1);
  DoFHandler<2> dof_handler(square);
  dof_handler.distribute_dofs(FE_Q<2>(1));
  Vector<double> solution(dof_handler.n_dofs());
  const FunctionParser<2> kink("abs(x)"), raised("abs(x) + 3"), five("5");
  VectorTools::interpolate(dof_handler, kink, solution);

  // The slope jumps by 2 over two halves of a face, whose emptier cells are filled to 3/4 and 1/2.
  const double jumps = (1. / 2 + 0.5 / 2) * 4 * 0.5 * (0.75 + 0.5);
  EXPECT_NEAR(AgFem::estimate_error(mesh, dof_handler, solution, {{"all", &kink}}).norm_sqr(), jumps, 1e-5);
  EXPECT_NEAR(AgFem::estimate_error(mesh, dof_handler, solution, {{"plate", &raised}}).norm_sqr(), jumps + 9 * 3, 1e-4);
  EXPECT_NEAR(AgFem::estimate_error(mesh, dof_handler, solution, {}, {{"plate", &five}}).norm_sqr(), jumps + 25 * 1.5,
              1e-4);
  EXPECT_TRUE(throws<AgFem::ExcBadInput>("plate", [&] {
    AgFem::estimate_error(mesh, dof_handler, solution, {{"slab", &five}});
  }));
}

TEST(Refinement, ResolvesAGapAndASmallHoleAndThenStops) {
  AgFem::CutOptions options;
  options.print_warnings = false;
  const Shape2 plate = Shape2::box({-0.9, -0.9}, {0.9, 0.9});
  for (const Shape2 &cutout : {Shape2::box({-2, -0.07}, {2, 0.11}), Shape2::ball({0.21, 0.28}, 0.06)}) {
    Square<2> square(4);
    AgFem::CutMesh<2> mesh(square, plate - cutout, 1, options);
    int passes = 0;
    for (auto flags = AgFem::find_unresolved_cells(mesh);
         passes < 9 && std::count(flags.begin(), flags.end(), true) > 0;
         flags = AgFem::find_unresolved_cells(mesh), ++passes) {
      refine_where(square, 1, [&](const auto &cell) { return bool(flags[cell->active_cell_index()]); });
      mesh.reinit(plate - cutout);
    }
    EXPECT_GE(passes, 2);
    EXPECT_LE(passes, 5);
    EXPECT_TRUE(Projection<2>(mesh, FE_Q<2>(1), Basis::lagrange, "x").space.warnings().empty());
    EXPECT_LT(square.begin_active()->level(), 2);
  }
}
