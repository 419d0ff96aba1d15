#include "linear_system.h"

namespace {

// The most iterations that a basis takes.
template <int dim>
unsigned int most_iterations(const Triangulation<dim> &triangulation, const AgFem::Shape<dim> &shape,
                             const FiniteElement<dim> &fe) {
  const AgFem::CutMesh<dim> mesh(triangulation, shape, fe.degree, fitted_rules());
  const CellForms<dim> cells(mesh, fe);
  unsigned int most = 0;
  for (const Basis basis : all_bases)
    most = std::max(most, LinearSystem<dim>(cells, basis).solve().iterations);
  return most;
}

} // namespace

// The ball's poles pass a plane of the grid, first by a sliver.
TEST(Preconditioner, TakesFewIterationsAsACutSlides) {
  const Square<3> cube(4);
  for (const double cells_beyond : {1e-6, 0.3, 0.7})
    EXPECT_LE(most_iterations(cube, Shape3::ball({-1, -1, -1}, 1.5 + cells_beyond / 2), FE_Q<3>(3)), 25U);
}

TEST(Preconditioner, TakesFewIterationsInASlantedThinWall) {
  std::vector<Point<3>> corners;
  for (int k = 0; k < 8; ++k) {
    const double x = k % 2 == 0 ? -0.9 : 0.8, y = k / 2 % 2 == 0 ? -0.8 : 0.9;
    corners.emplace_back(x, y, 0.33 * x + 0.12 * y + (k < 4 ? 0 : 0.05));
  }
  EXPECT_LE(most_iterations(Square<3>(4), Shape3::hull(corners), FE_Q<3>(3)), 40U);
}

TEST(Preconditioner, TakesNoMoreIterationsOnAFinerGrid) {
  const Shape2 disk = Shape2::ball({0.03, -0.02}, 0.9);
  EXPECT_LE(most_iterations(Square<2>(40), disk, FE_Q<2>(2)), most_iterations(Square<2>(10), disk, FE_Q<2>(2)) + 3);
}

// Under a unit load, a disk's solution is (R^2 - r^2) / 4, whose integral is pi R^4 / 8.
TEST(Preconditioner, IsSymmetricAndSolvesOnARefinedMesh) {
  Square<2> square(8);
  refine_at(square, 4, {0.55, 0.57});
  const AgFem::CutMesh<2> mesh(square, Shape2::ball({0, 0}, 0.8), 3);
  const CellForms<2> cells(mesh, FE_Q<2>(3));
  for (const Basis basis : all_bases) {
    const LinearSystem<2> system(cells, basis);
    const Outcome outcome = system.solve();
    EXPECT_LE(outcome.iterations, 30U);
    EXPECT_NEAR(outcome.work, numbers::PI * std::pow(0.8, 4) / 8, 1e-8);
    EXPECT_LT(system.asymmetry(), rounding_asymmetry);
  }
}

TEST(Preconditioner, ServesElasticity) {
  const Shape2 bracket = Shape2::box({-2, -0.43}, {0.91, 0.38}) - Shape2::ball({0.2, 0}, 0.21);
  EXPECT_LE(most_iterations(Square<2>(16), bracket, FESystem<2>(FE_Q<2>(2), 2)), 25U);
}

TEST(Preconditioner, RefusesWhatItCannotServe) {
  const Square<2> square(4), other(5);
  const Shape2 disk = Shape2::ball({0, 0}, 0.8);
  const AgFem::CutMesh<2> mesh(square, disk, 2), other_mesh(other, disk, 2);
  const CellForms<2> cells(mesh, FE_Q<2>(2));
  LinearSystem<2> system(cells, Basis::modal);
  AgFem::PreconditionAggregated preconditioner = system.preconditioner();
  Vector<double> result = system.rhs, too_short(3);
  EXPECT_TRUE(throws<AgFem::ExcBadInput>("locally owned", [&] { preconditioner.vmult(too_short, system.rhs); }));

  const auto refuses = [&](const std::string &word, const SparseMatrix<double> &matrix, const AgFem::CutMesh<2> &cut,
                           const AffineConstraints<double> &constraints) {
    return throws<AgFem::ExcBadInput>(
        word, [&] { preconditioner.initialize(matrix, cut, cells.dof_handler, system.space, constraints); });
  };
  AffineConstraints<double> open;
  open.add_line(0);
  EXPECT_TRUE(refuses("close()", system.matrix, mesh, open));
  EXPECT_TRUE(refuses("was made from", system.matrix, other_mesh, system.constraints));
  EXPECT_TRUE(refuses("for each dof", SparseMatrix<double>(), mesh, system.constraints));
  system.matrix *= -1;
  EXPECT_TRUE(refuses("positive definite", system.matrix, mesh, system.constraints));
  EXPECT_TRUE(throws<AgFem::ExcBadInput>("initialize()", [&] { preconditioner.vmult(result, system.rhs); }));
}
