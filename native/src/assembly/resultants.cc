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

void Resultants::add_row(const int target, const double factor, const std::vector<int> &unknowns, const double *row) {
  Row sparse{target, {}, {}};
  for (std::size_t j = 0; j < unknowns.size(); ++j)
    if (row[j] != 0) {
      sparse.unknowns.push_back(unknowns[j]);
      sparse.weights.push_back(factor * row[j]);
    }
  const std::lock_guard lock(mutex);
  rows.push_back(std::move(sparse));
}

void Resultants::add_constant(const int target, const double value) {
  const std::lock_guard lock(mutex);
  constants[target] += value;
}

void Resultants::clear_constants() {
  constants.assign(static_cast<std::size_t>(model.equation.n_conditions) * model.n_components, 0);
}

std::vector<double> Resultants::evaluate(const std::vector<double> &free, const double *fixed) const {
  const int n_free = model.space.n_free;
  std::vector<double> sums = constants;
  for (const Row &row : rows) {
    double value = 0;
    for (std::size_t j = 0; j < row.unknowns.size(); ++j)
      value += row.weights[j] * (row.unknowns[j] < n_free ? free[row.unknowns[j]] : fixed[row.unknowns[j] - n_free]);
    sums[row.target] += value;
  }
  return sums;
}

} // namespace agfem::internal
