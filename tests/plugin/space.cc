#include "helpers.h"

#include <deal.II/fe/fe_dgq.h>

namespace {

const Shape2 leaning_disk = Shape2::ball({-0.4, 0.05}, 0.87);

template <typename Exception>
testing::AssertionResult
refuses_space(const std::string &word, const FiniteElement<2> &fe, const Basis basis,
              const std::function<void(const DoFHandler<2> &, AffineConstraints<double> &)> &prepare = {}) {
  const Square<2> square(4);
  const AgFem::CutMesh<2> mesh(square, Shape2::box({-2, -2}, {2, 0.3}), 3);
  DoFHandler<2> dof_handler(square);
  dof_handler.distribute_dofs(fe);
  AffineConstraints<double> constraints;
  if (prepare)
    prepare(dof_handler, constraints);
  return throws<Exception>(word, [&] { AgFem::AggregatedSpace<2>(mesh, dof_handler, constraints, basis); });
}

} // namespace

TEST(Space, ReproducesPolynomialsInASystemOfMixedDegrees) {
  const Square<2> square(5);
  const AgFem::CutMesh<2> mesh(square, leaning_disk, 4);
  const FESystem<2> fe(FE_Q<2>(4), 1, FE_Q<2>(2), 2);
  for (const Basis basis : all_bases)
    EXPECT_LT(Projection<2>(mesh, fe, basis, "(x + 2*y)^4/9; x*y - y^2; 1 + x^2", 0).error, 1e-8);
}

TEST(Space, IsTheSameWhateverTheOrderAndOrientationOfCells) {
  // Each of the 3 x 3 x 3 cells is turned in another way, and they are listed backwards.
  std::vector<Point<3>> vertices(64);
  const auto plane = [](const int index) { return index / 1.5 - 1; };
  for (int k = 0; k < 64; ++k)
    vertices[k] = {plane(k % 4), plane(k / 4 % 4), plane(k / 16)};
  std::vector<CellData<3>> cells(27);
  for (int k = 0; k < 27; ++k) {
    const std::array<int, 3> at = {k % 3, k / 3 % 3, k / 9};
    for (int vertex = 0; vertex < 8; ++vertex) {
      std::array<int, 3> node = at;
      for (int i = 0; i < 3; ++i)
        node[(i + at[2]) % 3] += (vertex >> i & 1) ^ (i != at[1] && at[0] == 1);
      cells[26 - k].vertices[vertex] = node[0] + 4 * node[1] + 16 * node[2];
    }
  }
  GridTools::consistently_order_cells(cells);
  Triangulation<3> shuffled;
  shuffled.create_triangulation(vertices, cells, {});
  const Square<3> regular(3);

  const Shape3 block = Shape3::box({-0.6, -0.5, -0.4}, {0.7, 0.3, 0.8}).rotated(Point<3>(0, 0, 1), 10);
  const auto error = [&](const Triangulation<3> &triangulation) {
    return Projection<3>(AgFem::CutMesh<3>(triangulation, block, 3, fitted_rules()), FE_Q<3>(3), Basis::trunk,
                         "x^2*y^2 + z^3*y^2")
        .error;
  };
  const double expected = error(regular);
  EXPECT_GT(expected, 1e-5);
  EXPECT_NEAR(error(shuffled), expected, 1e-9);
}

TEST(Space, GivesAPenaltyThatKeepsASliverPositiveDefinite) {
  // A wall of a fiftieth of a cell, on which 12 m^2 / h is far too little.
  const Square<2> square(4);
  const AgFem::CutMesh<2> mesh(square, Shape2::box({-0.9, 0.2}, {0.9, 0.21}), 1);
  const FE_Q<2> fe(1);
  const Projection<2> projection(mesh, fe, Basis::lagrange, "x");
  const Vector<double> penalties = projection.space.nitsche_penalties();

  // Take u = y - 0.205. Its form, per unit length, is t - 2 t + penalty t^2 / 2.
  for (const auto &cell : projection.inner_cells)
    EXPECT_GT(penalties[cell->active_cell_index()], 2 / 0.01);
  EXPECT_EQ(penalties[0], 0);
}

TEST(Space, WarnsOfAGapThatItsDofsBridge) {
  const Square<2> square(8);
  const auto warnings = [&](const Shape2 &shape) {
    AgFem::CutOptions options;
    options.print_warnings = false;
    const AgFem::CutMesh<2> mesh(square, Shape2::box({-1, -1}, {1, 1}) - shape, 1, options);
    return Projection<2>(mesh, FE_Q<2>(1), Basis::lagrange, "x").space.warnings();
  };
  EXPECT_NE(warnings(Shape2::box({-0.6, -0.15}, {2, 0.15})).at(0).find("gap"), std::string::npos);
  EXPECT_TRUE(warnings(Shape2::ball({0, 0}, 0.51)).empty());
}

TEST(Space, NamesWhatIsWrongWithAnElementOrConstraints) {
  using AgFem::ExcBadInput, AgFem::ExcUnsupported;
  EXPECT_TRUE(refuses_space<ExcUnsupported>("FE_DGQ", FE_DGQ<2>(1), Basis::lagrange));
  EXPECT_TRUE(refuses_space<ExcUnsupported>("support points", FE_Q<2>(QIterated<1>(QTrapezoid<1>(), 3)), Basis::modal));
  EXPECT_TRUE(refuses_space<ExcUnsupported>("FE_Nothing", FE_Nothing<2>(), Basis::lagrange));
  EXPECT_TRUE(refuses_space<ExcBadInput>("highest order", FE_Q<2>(4), Basis::lagrange));
  EXPECT_TRUE(refuses_space<ExcBadInput>("closed", FE_Q<2>(1), Basis::lagrange, [](auto &, auto &lines) {
    lines.add_line(0);
    lines.close();
  }));
  EXPECT_TRUE(refuses_space<ExcUnsupported>("another kind", FE_Q<2>(3), Basis::modal, [](auto &, auto &lines) {
    lines.add_line(4);
    lines.add_entry(4, 5, 1);
  }));
}

TEST(Space, RefusesToOutliveItsCut) {
  const Square<2> square(4);
  AgFem::CutMesh<2> mesh(square, leaning_disk, 1);
  const Projection<2> projection(mesh, FE_Q<2>(1), Basis::modal, "x");
  mesh.reinit(leaning_disk.scaled(0.9));
  EXPECT_TRUE(throws<AgFem::ExcBadInput>("reinit", [&] { projection.space.nitsche_penalties(); }));
}
