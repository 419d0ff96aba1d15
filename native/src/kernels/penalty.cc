// The penalty for programs, which know only the released structs: a uniform grid, with one element in each cell.
#include "errors.h"
#include "nitsche.h"

#include <agfem/penalty.h>

#include <algorithm>

namespace agfem::internal {

namespace {

class UniformElements {
public:
  UniformElements(const agfem_grid &grid, const agfem_cells &cells) : grid(grid), cells(cells) {
    check_grid_indices(grid, cells);
    for (int cell = 0; cell < cells.n_cells; ++cell) {
      const std::int64_t index = cells.grid_index[cell], row = index / grid.counts[0];
      tree_cells.push_back({0, {index % grid.counts[0], row % grid.counts[1], row / grid.counts[1]}});
      if (cells.root[cell] != cell)
        add_roots_around(tree_cells.back());
      root_start.push_back(static_cast<int>(roots.size()));
    }
  }

  // Penalties need no n-faces, so all unknowns pass for one.
  agfem_elements flat(const int n_free) const {
    return {
        tree_cells.data(), n_free > 0 ? 1 : 0, &first_unknown, &n_axes, root_start.data(), roots.data(), 0, nullptr};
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

  void add_roots_around(const agfem_tree_cell &cell) {
    const std::int64_t *at = cell.position;
    for (int k = 0; k < 27; ++k)
      if (const int next = cell_at({at[0] + k % 3 - 1, at[1] + k / 3 % 3 - 1, at[2] + k / 9 - 1}); next >= 0)
        if (std::find(roots.begin() + root_start.back(), roots.end(), cells.root[next]) == roots.end())
          roots.push_back(cells.root[next]);
  }

  const agfem_grid &grid;
  const agfem_cells &cells;
  const std::int32_t first_unknown = 0;
  const std::uint8_t n_axes = 0;
  std::vector<agfem_tree_cell> tree_cells;
  std::vector<std::int32_t> root_start{0}, roots;
};

} // namespace

} // namespace agfem::internal

std::vector<double> agfem::nitsche_penalties(const agfem_grid &grid, const agfem_cells &cells, const agfem_space &space,
                                             const std::vector<bool> &is_dirichlet, const double lambda_over_mu) {
  using namespace internal;
  std::vector<agfem_patch_role> roles;
  roles.reserve(is_dirichlet.size());
  for (const bool is_weak : is_dirichlet)
    roles.push_back({0, 0, static_cast<std::uint8_t>(is_weak), 0, 0});
  require(cells.n_cells > 0 && cells.patch_start != nullptr &&
              roles.size() == static_cast<std::size_t>(cells.patch_start[cells.n_cells]),
          "is_dirichlet needs one entry for each patch.");
  const std::vector<std::int32_t> fixed_by(std::max(space.n_fixed, 0));
  const UniformElements elements(grid, cells);
  const agfem_material material{0, 1, lambda_over_mu, 1, 0, {}, {}, 0};
  const agfem_physics physics = space.n_components == 1 ? AGFEM_PHYSICS_DIFFUSION : AGFEM_PHYSICS_ELASTICITY;
  const agfem_equation equation{physics, 1, 1, 0, &material, nullptr, roles.data(), fixed_by.data(), nullptr, {}};
  const Model model({grid, cells, elements.flat(space.n_free), space, equation});

  const Sampler sampler(model, {});
  const Supports supports(model);
  Penalty penalty(model, sampler, supports);
  CellForms forms(model, sampler);
  Dense energy;
  std::vector<double> factors(cells.n_cells);
  for (int cell = 0; cell < cells.n_cells; ++cell)
    if (model.has_nitsche(cell)) {
      forms.reinit(cell);
      forms.energy(energy);
      factors[cell] = penalty.factor(cell, forms, energy);
    }
  return factors;
}
