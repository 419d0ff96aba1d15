#include "helpers.h"

// Where every cell is a root, both kinds of call know the same about each.
TEST(Penalty, OfAUniformGridIsThatOfTheSpace) {
  const Square<2> square(5);
  const AgFem::CutMesh<2> mesh(square, Shape2::box({-0.9, 0.01}, {0.85, 0.05}), 2);
  const Projection<2> projection(mesh, FE_Q<2>(2), Basis::modal, "x");
  const Vector<double> expected = projection.space.nitsche_penalties();

  const AgFem::internal::Cut<2> &cut = *mesh.get_cut();
  const agfem_cells &cells = cut.view.cells;
  const AgFem::internal::Extension extension(cut.handle.get(), AGFEM_BASIS_MODAL, 2, 1, {});
  const std::vector<bool> is_dirichlet(cells.patch_start[cells.n_cells], true);
  const std::vector<double> found = agfem::nitsche_penalties(cut.view.grid, cells, extension.view.space, is_dirichlet);
  ASSERT_EQ(projection.inner_cells.size(), 5U);
  for (const auto &cell : projection.inner_cells) {
    EXPECT_DOUBLE_EQ(found[cut.find(*cell)], expected[cell->active_cell_index()]);

    // A wall this thin needs more than the usual 12 m^2 / h.
    EXPECT_GT(found[cut.find(*cell)], 12 * 4 / 0.4);
  }
  EXPECT_THROW(agfem::nitsche_penalties(cut.view.grid, cells, extension.view.space, {}), std::invalid_argument);
}
