// The factorisation of a global matrix, scaled to a unit diagonal.
#pragma once

#include "cholesky.h"
#include "matrix.h"

namespace agfem::internal {

class DirectSolver {
public:
  // Orders the unknowns and analyses the pattern. Throws TooLarge if the factors would not fit in memory.
  explicit DirectSolver(const Matrix &matrix);

  double estimated_operations() const { return cholesky.estimated_operations(); }
  void factorise(const bool may_be_singular) { cholesky.factorise(may_be_singular); }
  void solve(const Vector &right_hand_side, Vector &solution) const;

private:
  const Partition &partition;
  const Vector scale;
  Cholesky cholesky;
};

} // namespace agfem::internal
