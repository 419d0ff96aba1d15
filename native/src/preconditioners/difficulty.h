// What is known of a system before it is solved, to choose the method by.
#pragma once

#include "kernels/model.h"
#include "parallel/partition.h"

namespace agfem::internal {

struct Difficulty {
  Difficulty(const Model &model, const Partition &partition);

  // Cut roots have functions that nearly vanish on their physical part.
  bool may_be_singular() const { return thin_share > 0; }

  // Whether multigrid is expected to need many iterations.
  bool is_hard() const { return thin_share > 0.1 || is_stiff; }

  double thin_share;       // of the roots, that are cut
  bool is_ill_conditioned; // by a Lagrangian basis of high order, so that a small residual leaves a large error
  bool is_stiff;           // by that, by stretched cells, or by a nearly incompressible material
};

} // namespace agfem::internal
