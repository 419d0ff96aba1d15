#pragma once

#include "parallel/partition.h"

namespace agfem::internal {

struct Iteration {
  int n_steps;
  bool has_converged;
};

// Told how many more steps the recent rate of convergence would take. It returns false to stop the iteration.
using Patience = std::function<bool(double)>;

// Solves from a zero start, until the residual times the scale has a norm of at most the tolerance.
Iteration conjugate_gradients(const Partition &partition, const Operator &matrix, const Operator &preconditioner,
                              const Vector &scale, const Vector &right_hand_side, double tolerance, int max_steps,
                              const Patience &patience, Vector &solution);

} // namespace agfem::internal
