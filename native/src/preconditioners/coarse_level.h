// The multilinear functions, as a coarse level under Trilinos ML. In a hierarchical basis they are the vertex modes.
#pragma once

#include "algebra/matrix.h"
#include "difficulty.h"

namespace agfem::internal {

class CoarseLevel {
public:
  CoarseLevel(const Model &model, const Matrix &matrix, const std::vector<char> &is_active,
              const Difficulty &difficulty);
  ~CoarseLevel();

  // Adds the coarse level's answer to the residual of the solution.
  void correct(const Vector &right_hand_side, Vector &solution) const;

private:
  struct State;
  std::unique_ptr<State> state;
};

} // namespace agfem::internal
