// Orders the smoother's patches among the ranks, so that a sweep stays multiplicative across them.
#pragma once

#include "algebra/matrix.h"
#include "patches.h"

namespace agfem::internal {

// In one phase, no rank changes an unknown that a patch of another rank reads. Where two patches of different ranks
// interact, that of the higher rank goes first. The patches that meet no other rank even out the first two phases.
struct Phases {
  Phases(const Patches &patches, const Matrix &matrix);

  int count = 1; // the same on all ranks
  std::vector<int> of_patch;
};

} // namespace agfem::internal
