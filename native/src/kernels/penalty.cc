// The penalty for programs that know only the released structs: a uniform grid, with one element in each cell.
#include "model.h"

#include <agfem/dealii/leaf_penalty.h>
#include <agfem/penalty.h>

#include <algorithm>

namespace agfem::internal {

namespace {

// The cells as leaves of level 0, each with the roots of its neighbours.
class UniformLeaves {
public:
  UniformLeaves(const agfem_grid &grid, const agfem_cells &cells) : grid(grid), cells(cells) {
    check_grid_indices(grid, cells);
    for (int cell = 0; cell < cells.n_cells; ++cell) {
      const std::int64_t index = cells.grid_index[cell], row = index / grid.counts[0];
      leaves.push_back({0,
                        {static_cast<int>(index % grid.counts[0]), static_cast<int>(row % grid.counts[1]),
                         static_cast<int>(row / grid.counts[1])}});
      if (cells.root[cell] != cell)
        add_roots_around(leaves.back());
      root_start.push_back(static_cast<int>(roots.size()));
    }
  }

  SpaceOnLeaves with(const agfem_space &space) const {
    return {grid, cells, leaves.data(), space, root_start.data(), roots.data()};
  }

private:
  // The active cell at a position in the grid, or -1.
  int cell_at(const std::array<std::int64_t, 3> &position) const {
    std::int64_t index = 0;
    for (int axis = 2; axis >= 0; --axis) {
      if (position[axis] < 0 || position[axis] >= grid.counts[axis])
        return -1;
      index = index * grid.counts[axis] + position[axis];
    }
    const std::int64_t *end = cells.grid_index + cells.n_cells, *found = std::lower_bound(cells.grid_index, end, index);
    return found != end && *found == index ? static_cast<int>(found - cells.grid_index) : -1;
  }

  void add_roots_around(const agfem_leaf_id &leaf) {
    const std::array<std::int64_t, 3> at{leaf.position[0], leaf.position[1], leaf.position[2]};
    for (int k = 0; k < 27; ++k)
      if (const int next = cell_at({at[0] + k % 3 - 1, at[1] + k / 3 % 3 - 1, at[2] + k / 9 - 1}); next >= 0)
        if (std::find(roots.begin() + root_start.back(), roots.end(), cells.root[next]) == roots.end())
          roots.push_back(cells.root[next]);
  }

  const agfem_grid &grid;
  const agfem_cells &cells;
  std::vector<agfem_leaf_id> leaves;
  std::vector<std::int32_t> root_start{0}, roots;
};

} // namespace

} // namespace agfem::internal

std::vector<double> agfem::nitsche_penalties(const agfem_grid &grid, const agfem_cells &cells, const agfem_space &space,
                                             const std::vector<bool> &is_dirichlet, const double lambda_over_mu) {
  return nitsche_penalties(internal::UniformLeaves(grid, cells).with(space), is_dirichlet, lambda_over_mu);
}
