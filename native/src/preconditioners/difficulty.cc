#include "difficulty.h"

#include <algorithm>

namespace agfem::internal {

namespace {

// Beyond these, iterations were seen to grow: the share of the roots that lie in thin walls, the ratio of a cell's
// sides, lambda over mu (Poisson's ratio 0.46), and the order of a Lagrangian basis.
constexpr double thin_share = 0.1, longest_aspect = 3, largest_lambda = 12;
constexpr int highest_lagrangian_order = 3;

// Whether the cell shares no unknown with a whole cell.
bool is_in_thin_wall(const Model &model, const Layout &layout, const int cell) {
  const auto is_whole = [&](const int other) { return other < model.cells.n_cells && !model.is_cut(other); };
  const Range blocks = layout.blocks_of_cell[cell];
  return model.is_cut(cell) && std::none_of(blocks.begin(), blocks.end(), [&](const int block) {
           return std::any_of(layout.cells_of_block[block].begin(), layout.cells_of_block[block].end(), is_whole);
         });
}

bool has_stretched_cells(const agfem_grid &grid) {
  double shortest = HUGE_VAL, longest = 0;
  for (int axis = 0; axis < grid.dimension; ++axis) {
    const double side = (grid.max[axis] - grid.min[axis]) / grid.counts[axis];
    shortest = std::min(shortest, side);
    longest = std::max(longest, side);
  }
  return longest > longest_aspect * shortest;
}

} // namespace

Difficulty::Difficulty(const Model &model, const Matrix &matrix) {
  const Partition &partition = matrix.partition;
  double n_roots = 0, n_cut = 0, n_thin = 0;
  for (int cell = 0; cell < model.cells.n_cells; ++cell)
    if (partition.owns_cell[cell] && model.is_root(cell)) {
      n_roots += 1;
      n_cut += model.is_cut(cell) ? 1 : 0;
      n_thin += is_in_thin_wall(model, matrix.layout, cell) ? 1 : 0;
    }
  may_be_singular = partition.sum(n_cut) > 0;
  is_thin = partition.sum(n_thin) > thin_share * partition.sum(n_roots);

  const agfem_material &material = model.equation.materials[0];
  is_ill_conditioned = model.space.basis.is_hierarchical == 0 && model.modes.order > highest_lagrangian_order;
  is_stiff = is_ill_conditioned || has_stretched_cells(model.grid) || model.equation.n_materials > 1 ||
             (material.varies == 0 && material.lambda > largest_lambda * material.modulus);
}

} // namespace agfem::internal
