#include "model.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace agfem::internal {

void Bounds::add(const double *point) {
  for (int axis = 0; axis < dimension; ++axis) {
    low[axis] = std::min(low[axis], point[axis]);
    high[axis] = std::max(high[axis], point[axis]);
  }
}

void Bounds::add(const agfem_surface_patch &patch) {
  for (int q = 0; q < patch.n_points; ++q)
    add(patch.points + q * dimension);
}

Box Bounds::box() const {
  constexpr double narrowest = 1e-13;
  Box box;
  for (int axis = 0; axis < dimension && low[axis] <= high[axis]; ++axis) {
    box.low[axis] = low[axis];
    box.width[axis] = std::max(high[axis] - low[axis], narrowest);
  }
  return box;
}

Model::Model(const agfem_model &model)
    : grid(validated(model).grid), cells(model.cells), elements(model.elements), space(model.space),
      equation(model.equation), dimension(grid.dimension), n_components(space.n_components),
      n_functions(space.basis.n_functions), modes(dimension, space.basis) {
  int deepest = 0;
  for (int cell = 0; cell < cells.n_cells; ++cell)
    deepest = std::max(deepest, level(cell));
  levels.resize(deepest + 1);
  for (int index = 0; index <= deepest; ++index)
    describe_level(index);

  std::for_each_n(elements.interfaces, elements.n_interfaces, [&](const auto &interface) { add_sides(interface); });
  Lists cell_of;
  for (const Side &side : sides) {
    cell_of.entries.push_back(side.cell);
    cell_of.close_row();
  }
  sides_of = cell_of.transposed(cells.n_cells);

  extension_row.assign(is_weak() ? space.n_free : 0, -1);
  for (int row = 0; row < space.extension.n_rows; ++row)
    extension_row[space.extended[row]] = row;
}

void Model::describe_level(const int index) {
  Level &own = levels[index];
  for (int axis = 0; axis < dimension; ++axis) {
    own.cell_size[axis] = std::ldexp((grid.max[axis] - grid.min[axis]) / grid.counts[axis], -index);
    own.cell_volume *= own.cell_size[axis];
  }

  // One point more than the products of modes need, for the sake of data that varies.
  const int per_axis = modes.order + 2;
  own.weights = {own.cell_volume};
  for (int axis = 0; axis < dimension; ++axis) {
    std::vector<double> product;
    for (const double outer : gauss(per_axis).weights)
      for (const double inner : own.weights)
        product.push_back(outer * inner);
    own.weights = product;
  }
  own.whole = {static_cast<int>(own.weights.size()), per_axis, {0, 0, 0}, {1, 1, 1}, nullptr, own.weights.data()};
}

void Model::add_sides(const agfem_interface &interface) {
  sides.push_back({interface.cell, interface.rule});
  sides.push_back({interface.other, interface.rule});
  const Box unit, first = moved(unit, interface.cell, interface.other);
  if (first.low == unit.low && first.width == unit.width)
    return;
  std::vector<double> &points = moved_points.emplace_back(interface.rule.n_points * dimension);
  for (std::size_t k = 0; k < points.size(); ++k)
    points[k] = first.low[k % dimension] + first.width[k % dimension] * interface.rule.points[k];
  sides.back().rule.points = points.data();
}

Box Model::moved(const Box &box, const int from, const int to) const {
  const double scale = std::ldexp(1., level(to) - level(from));
  Box result;
  for (int axis = 0; axis < dimension; ++axis) {
    const double corner = scale * elements.tree_cells[from].position[axis] - elements.tree_cells[to].position[axis];
    result.low[axis] = corner + scale * box.low[axis];
    result.width[axis] = scale * box.width[axis];
  }
  return result;
}

double Model::volume(const int cell) const {
  const agfem_volume_rule &own = rule(cell);
  return is_cut(cell) ? std::accumulate(own.weights, own.weights + own.n_points, 0.) : cell_volume(cell);
}

bool Model::has_nitsche(const int cell) const {
  return std::any_of(equation.roles + cells.patch_start[cell], equation.roles + cells.patch_start[cell + 1],
                     [](const agfem_patch_role &role) { return role.nitsche != 0; });
}

bool Model::has_terms(const int terms) const {
  return std::any_of(equation.materials, equation.materials + equation.n_materials,
                     [&](const agfem_material &material) { return (material.terms & terms) != 0; });
}

Box Model::box(const int cell) const {
  if (!is_cut(cell))
    return {};
  Bounds bounds(dimension);
  bounds.add(rule(cell).box_min);
  bounds.add(rule(cell).box_max);
  for (int p = cells.patch_start[cell]; p < cells.patch_start[cell + 1]; ++p)
    bounds.add(cells.patches[p]);
  for (const int side : sides_of[cell])
    bounds.add(sides[side].rule);
  return bounds.box();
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
