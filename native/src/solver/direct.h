// A sparse factorisation by MUMPS, through Amesos.
#pragma once

#include "matrix.h"

namespace agfem::internal {

class DirectSolver {
public:
  // Orders the unknowns and analyses the pattern. A matrix that may be singular to working precision, as thin walls
  // make it, is factorised with its diagonal raised by a few rounding errors.
  DirectSolver(const Matrix &matrix, bool may_be_singular);
  ~DirectSolver();

  void solve(const Vector &right_hand_side, Vector &solution) const;

private:
  struct State;
  std::unique_ptr<State> state;
};

} // namespace agfem::internal
