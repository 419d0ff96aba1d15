#include "discretization.h"

#include "kernels/errors.h"
#include "parallel/runtime.h"

namespace agfem::internal {

namespace {

const agfem_operator &validated(const agfem_operator &weights, const Model &model) {
  require(weights.assembly == AGFEM_ASSEMBLY_FAST || weights.assembly == AGFEM_ASSEMBLY_DEALII,
          "operator.assembly is unknown.");
  require(std::isfinite(weights.stiffness + weights.mass) && (weights.stiffness != 0 || weights.mass != 0),
          "The weights of the operator must be finite, and not both zero.");
  require(weights.mass == 0 || model.equation.n_floating == 0, "An operator with mass has no floating bodies.");
  require(weights.assembly == AGFEM_ASSEMBLY_DEALII || !model.has_terms(~0),
          "Anisotropy, advection and reaction need the assembly by deal.II.");
  return weights;
}

std::optional<agfem_share> validated(const agfem_share *share, const Model &model) {
  require(share != nullptr || model.cells.n_cells > 0, "cells.n_cells must be positive.");
  if (share == nullptr)
    return std::nullopt;
  require((model.cells.n_cells == 0 || (share->cell_index && share->cell_duty)) &&
              (model.space.n_free == 0 || (share->unknown_index && share->unknown_duty)),
          "An array of the share is null.");
  return *share;
}

std::unique_ptr<Partition> partition_of(const Model &model, const agfem_share *share, const Workers &workers) {
  start_runtime();
  const auto turn = take_turn(workers);
  return share != nullptr ? Partition::of_unknowns(*share, model.space.n_free, model.cells.n_cells)
                          : Partition::whole(model.space.n_free, model.cells.n_cells);
}

} // namespace

Discretization::Discretization(const agfem_model &flat, const agfem_share *flat_share, const agfem_operator &weights,
                               const agfem_resources &resources)
    : model(flat), weights(validated(weights, model)), workers(resources, flat_share != nullptr),
      kept_share(validated(flat_share, model)), share(kept_share ? &*kept_share : nullptr),
      layout(model, workers, share, weights.assembly == AGFEM_ASSEMBLY_FAST),
      partition(partition_of(model, share, workers)) {}

} // namespace agfem::internal
