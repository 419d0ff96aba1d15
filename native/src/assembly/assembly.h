// The linear system on the free unknowns.
#pragma once

#include "algebra/block_rows.h"
#include "parallel/partition.h"

namespace agfem::internal {

// One cell's share of a resultant, as an affine function of the free unknowns.
struct ResultantTerm {
  int target; // condition * n_components + component
  double constant;
  std::vector<int> unknowns;
  std::vector<double> weights;
};

struct Loads {
  Vector right_hand_side;
  Vector volumes; // the integral of each unknown's function, on floating bodies
  std::vector<ResultantTerm> resultants;
};

// Adds all cells to the matrix, on all threads. The share is null on one rank.
Loads assemble(const Model &model, const agfem_share *share, const Partition &partition, const Workers &workers,
               BlockRows &matrix);

} // namespace agfem::internal
