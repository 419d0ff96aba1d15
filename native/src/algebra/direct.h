// A sparse factorisation by MUMPS, through Amesos.
#pragma once

#include "matrix.h"

namespace agfem::internal {

class DirectSolver {
public:
  // Orders the unknowns and analyses the pattern. Throws TooLarge if the factors would not fit in memory.
  explicit DirectSolver(const Matrix &matrix);
  ~DirectSolver();

  double estimated_operations() const;

  // A matrix that may be singular to working precision has its diagonal raised by a few rounding errors.
  void factorise(bool may_be_singular);

  void solve(const Vector &right_hand_side, Vector &solution) const;

private:
  struct State;
  std::unique_ptr<State> state;
};

} // namespace agfem::internal
