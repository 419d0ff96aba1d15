#include "resultants.h"

#include "kernels/extension.h"

#include <algorithm>
#include <set>

namespace agfem::internal {

int Resultants::target_of(const int unknown) const {
  const int fixed = unknown - model.space.n_free;
  return fixed >= 0 && model.share_of_one(unknown) > 0
             ? target(model.equation.fixed_by[fixed], model.slot(unknown).component)
             : -1;
}

int Resultants::contested_components(const int cell) const {
  int contested = 0;
  for (int c = 0; c < model.n_components; ++c) {
    std::set<int> targets;
    for (int p = model.cells.patch_start[cell]; p < model.cells.patch_start[cell + 1]; ++p)
      if (has(model.equation.roles[p].strong, c))
        targets.insert(target(model.equation.roles[p].condition, c));
    for (int f = 0; f < model.n_functions && !targets.empty(); ++f)
      for_each_term(model, Part::function, model.dofs(cell, c)[f], [&](const int unknown, double) {
        if (const int own = target_of(unknown); own >= 0)
          targets.insert(own);
      });
    contested |= targets.size() > 1 ? 1 << c : 0;
  }
  return contested;
}

Lengths Resultants::place_of(const int cell, const int function) const {
  const agfem_basis &basis = model.space.basis;
  Lengths place{};
  for (int axis = 0; axis < model.dimension; ++axis) {
    const auto corner = static_cast<double>(model.elements.tree_cells[cell].position[axis]);
    place[axis] =
        model.grid.min[axis] + model.cell_size(cell)[axis] * (corner + basis.nodes[basis.factors[3 * function + axis]]);
  }
  return place;
}

double Resultants::lever(const Lengths &place, const int component, const int axis) {
  const int next = (axis + 1) % 3, last = (axis + 2) % 3;
  return component == last ? place[next] : component == next ? -place[last] : 0;
}

void Resultants::add(const int target, const double value, const Lengths &place, std::vector<double> &sums) const {
  sums[target] += value;
  for (int axis = first_axis(); axis < 3; ++axis)
    sums[moment_target(target / stride(), axis)] += lever(place, target % stride(), axis) * value;
}

void Resultants::add_row(const int target, const double factor, const std::vector<int> &unknowns, const double *row,
                         const Lengths &place) {
  Row sparse{target, place, {}, {}};
  for (std::size_t j = 0; j < unknowns.size(); ++j)
    if (row[j] != 0) {
      sparse.unknowns.push_back(unknowns[j]);
      sparse.weights.push_back(factor * row[j]);
    }
  const std::lock_guard lock(mutex);
  rows.push_back(std::move(sparse));
}

void Resultants::add_constant(const int target, const double value, const Lengths &place) {
  const std::lock_guard lock(mutex);
  add(target, value, place, constants);
}

void Resultants::clear_constants() {
  constants.assign(static_cast<std::size_t>(model.equation.n_conditions) * stride(), 0);
}

std::vector<double> Resultants::evaluate(const std::vector<double> &free, const double *fixed) const {
  const int n_free = model.space.n_free;
  std::vector<double> sums = constants;
  for (const Row &row : rows) {
    double value = 0;
    for (std::size_t j = 0; j < row.unknowns.size(); ++j)
      value += row.weights[j] * (row.unknowns[j] < n_free ? free[row.unknowns[j]] : fixed[row.unknowns[j] - n_free]);
    add(row.target, value, row.place, sums);
  }
  return sums;
}

} // namespace agfem::internal
