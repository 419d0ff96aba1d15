// What is known of a system before it is solved, to choose the method by.
#pragma once

#include "algebra/matrix.h"

namespace agfem::internal {

struct Difficulty {
  Difficulty(const Model &model, const Matrix &matrix);

  // Whether multigrid is expected to need many iterations.
  bool is_hard() const { return is_thin || is_stiff; }

  bool may_be_singular;    // since cut roots have functions that nearly vanish on their physical part
  bool is_thin;            // in a good part of the body, no whole cell is near
  bool is_ill_conditioned; // by a Lagrangian basis of high order, so that a small residual leaves a large error
  bool is_stiff;           // by that, by stretched cells, by a nearly incompressible material, or by several materials
};

} // namespace agfem::internal
