#include "system.h"

#include "assembly/results.h"
#include "kernels/errors.h"
#include "parallel/runtime.h"

#include <cmath>

using namespace agfem::internal;

namespace {

const agfem_share *validated(const agfem_share *share, const Model &model) {
  require(share != nullptr || model.cells.n_cells > 0, "cells.n_cells must be positive.");
  require(share == nullptr || ((model.cells.n_cells == 0 || (share->cell_index && share->cell_duty)) &&
                               (model.space.n_free == 0 || (share->unknown_index && share->unknown_duty))),
          "An array of the share is null.");
  return share;
}

} // namespace

agfem_system::agfem_system(const agfem_model &flat, const agfem_share *share, const agfem_resources &resources)
    : model(flat), workers(resources, share != nullptr), layout(model, workers, validated(share, model)) {
  start_runtime();
  {
    const auto turn = take_turn(workers);
    partition = share != nullptr ? Partition::of_unknowns(*share, model.space.n_free, model.cells.n_cells)
                                 : Partition::whole(model.space.n_free, model.cells.n_cells);
  }
  BlockRows rows(model, layout, workers);
  loads = assemble(model, share, *partition, workers, rows);

  const auto turn = take_turn(workers);
  matrix = std::make_unique<Matrix>(std::move(rows), *partition, workers);
  partition->update_ghosts(loads.right_hand_side);
  if (model.equation.n_floating == 0)
    return;

  // The caller has found the load of a floating body balanced. A uniform source takes away what quadrature has left.
  partition->update_ghosts(loads.volumes);
  const std::vector<double> excess = per_volume(loads.right_hand_side, false);
  for (int unknown = 0; unknown < layout.n_unknowns(); ++unknown)
    if (const int body = floating_body_of(unknown); body >= 0)
      loads.right_hand_side[unknown] -= excess[body] * loads.volumes[unknown];
}

int agfem_system::floating_body_of(const int unknown) const {
  return model.equation.floating[model.slot(unknown).cell];
}

std::vector<double> agfem_system::per_volume(const Vector &vector, const bool weighs_by_volume) const {
  std::vector<double> sums(model.equation.n_floating), volumes(sums);
  for (const int unknown : partition->owned)
    if (const int body = floating_body_of(unknown); body >= 0) {
      sums[body] += vector[unknown] * (weighs_by_volume ? loads.volumes[unknown] : model.share_of_one(unknown));
      volumes[body] += model.share_of_one(unknown) * loads.volumes[unknown];
    }
  partition->sum(sums);
  partition->sum(volumes);
  std::transform(sums.begin(), sums.end(), volumes.begin(), sums.begin(), std::divides<>());
  return sums;
}

agfem_solve_report agfem_system::solve(const agfem_solve_options &options) {
  require(options.method >= AGFEM_METHOD_AUTO && options.method <= AGFEM_METHOD_ITERATIVE, "The method is unknown.");
  require(options.tolerance > 0 && options.tolerance < 1, "The tolerance must lie between 0 and 1.");
  const auto turn = take_turn(workers);
  is_solved = false;
  const agfem_solve_report report =
      solve_linear_system(model, *matrix, loads.right_hand_side, options, solution, uncertainty);
  if (model.equation.n_floating > 0) {
    const std::vector<double> mean = per_volume(solution, true);
    for (int unknown = 0; unknown < layout.n_unknowns(); ++unknown)
      if (const int body = floating_body_of(unknown); body >= 0)
        solution[unknown] -= mean[body] * model.share_of_one(unknown);
  }
  is_solved = true;
  return report;
}

std::unique_ptr<agfem_field> agfem_system::results(agfem_totals &totals, double *resultants) const {
  require(is_solved, "The system has not been solved.");
  require(resultants != nullptr || model.equation.n_conditions == 0, "resultants is null.");
  std::unique_ptr<agfem_field> field = expand(model, solution, workers);
  Integrals own;
  workers.together([&] { own = integrals_of(model, *field, partition->owns_cell, workers); });
  std::vector<double> sums(static_cast<std::size_t>(model.equation.n_conditions) * model.n_components);
  for (const ResultantTerm &term : loads.resultants) {
    double value = term.constant;
    for (std::size_t j = 0; j < term.unknowns.size(); ++j)
      value += term.weights[j] * solution[term.unknowns[j]];
    sums[term.target] += value;
  }

  const auto turn = take_turn(workers);
  totals.energy = partition->sum(own.energy);

  // A constant has no energy, so the size of the values counts a little too.
  const double size = 2 * totals.energy + 1e-4 * partition->sum(own.square);
  totals.uncertainty = std::max(uncertainty.of_amplitude, size > 0 ? std::sqrt(uncertainty.energy / size) : 0);
  partition->sum(sums);
  std::copy(sums.begin(), sums.end(), resultants);
  return field;
}

agfem_spectrum agfem_system::spectrum(const bool condensed) const {
  require(partition->comm.NumProc() == 1, "A system on several ranks has no spectrum.");
  const auto turn = take_turn(workers);
  return spectrum_of(model, *matrix, condensed);
}

agfem_matrix agfem_system::copy_matrix(const bool condensed) {
  require(partition->comm.NumProc() == 1, "A system on several ranks has no copy of its matrix.");
  const auto turn = take_turn(workers);
  copy = {};
  copy = copy_of(model, *matrix, condensed);
  return {static_cast<int>(copy.start.size()) - 1, copy.start.data(), copy.columns.data(), copy.values.data()};
}
