#include "model.h"

#include <algorithm>

namespace agfem::internal {

Model::Model(const agfem_model &model)
    : grid(validated(model).grid), cells(model.cells), space(model.space), equation(model.equation),
      dimension(grid.dimension), n_components(space.n_components), n_functions(space.basis.n_functions),
      modes(dimension, space.basis) {
  for (int axis = 0; axis < dimension; ++axis) {
    cell_size[axis] = (grid.max[axis] - grid.min[axis]) / grid.counts[axis];
    cell_volume *= cell_size[axis];
  }

  // One point more than the products of modes need, for the sake of data that varies.
  const int per_axis = modes.order + 2;
  whole_weights = {cell_volume};
  for (int axis = 0; axis < dimension; ++axis) {
    std::vector<double> product;
    for (const double outer : gauss(per_axis).weights)
      for (const double inner : whole_weights)
        product.push_back(outer * inner);
    whole_weights = product;
  }
  whole = {static_cast<int>(whole_weights.size()), per_axis, {0, 0, 0}, {1, 1, 1}, nullptr, whole_weights.data()};

  extension_row.assign(is_weak() ? space.n_free : 0, -1);
  for (int row = 0; row < space.extension.n_rows; ++row)
    extension_row[space.extended[row]] = row;
}

bool Model::has_nitsche(const int cell) const {
  return std::any_of(equation.roles + cells.patch_start[cell], equation.roles + cells.patch_start[cell + 1],
                     [](const agfem_patch_role &role) { return role.nitsche != 0; });
}

Box Model::box(const int cell) const {
  constexpr double narrowest = 1e-13;
  Box box;
  for (int axis = 0; axis < dimension && is_cut(cell); ++axis) {
    double low = rule(cell).box_min[axis], high = rule(cell).box_max[axis];
    for (int p = cells.patch_start[cell]; p < cells.patch_start[cell + 1]; ++p)
      for (int q = 0; q < cells.patches[p].n_points; ++q) {
        low = std::min(low, cells.patches[p].points[q * dimension + axis]);
        high = std::max(high, cells.patches[p].points[q * dimension + axis]);
      }
    box.low[axis] = low;
    box.width[axis] = std::max(high - low, narrowest);
  }
  return box;
}

std::array<int, 3> Model::position(const int cell) const {
  const std::int64_t index = cells.grid_index[cell], row = index / grid.counts[0];
  return {static_cast<int>(index % grid.counts[0]), static_cast<int>(row % grid.counts[1]),
          static_cast<int>(row / grid.counts[1])};
}

int Model::cell_at(const std::array<int, 3> &position) const {
  std::int64_t index = 0;
  for (int axis = 2; axis >= 0; --axis) {
    if (position[axis] < 0 || position[axis] >= grid.counts[axis])
      return -1;
    index = index * grid.counts[axis] + position[axis];
  }
  const std::int64_t *end = cells.grid_index + cells.n_cells, *found = std::lower_bound(cells.grid_index, end, index);
  return found != end && *found == index ? static_cast<int>(found - cells.grid_index) : -1;
}

Model::Slot Model::slot(const int unknown) const {
  const std::int64_t place = space.slots[unknown], run = place / n_functions;
  return {static_cast<int>(run / n_components), static_cast<int>(run % n_components),
          static_cast<int>(place % n_functions)};
}

bool Model::is_vertex(const int function) const {
  const std::int32_t *factors = space.basis.factors + 3 * function;
  return std::all_of(factors, factors + 3, [&](const int factor) { return factor == 0 || factor == modes.order; });
}

} // namespace agfem::internal
