// What assemblies and solvers work on: one rank's model, its threads, and how its unknowns are grouped and shared.
#pragma once

#include "algebra/layout.h"
#include "parallel/partition.h"

#include <optional>

namespace agfem::internal {

class Discretization {
public:
  // The share is null on one rank.
  Discretization(const agfem_model &flat, const agfem_share *flat_share, const agfem_operator &weights,
                 const agfem_resources &resources);

  const Model model;
  const agfem_operator weights;
  const Workers workers;

private:
  const std::optional<agfem_share> kept_share;

public:
  const agfem_share *const share;
  const Layout layout;
  const std::unique_ptr<const Partition> partition;
};

} // namespace agfem::internal
