#pragma once

#include "partition.h"

namespace agfem::internal {

struct Iteration {
  int n_steps;
  bool has_converged;
};

// Solves from a zero start, until the residual times the scale has a norm of at most the tolerance.
Iteration conjugate_gradients(const Partition &partition, const Operator &matrix, const Operator &preconditioner,
                              const Vector &scale, const Vector &right_hand_side, double tolerance, int max_steps,
                              Vector &solution);

} // namespace agfem::internal
