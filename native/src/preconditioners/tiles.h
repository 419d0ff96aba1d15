// Orders the smoother's patches among the threads.
#pragma once

#include "phases.h"

namespace agfem::internal {

// Patches are grouped in tiles of cells, tiles in colours, and colours in the phases of the ranks. Tiles of one colour
// do not interact, so a sweep does not depend on the count of threads.
struct Tiles {
  Tiles(const Model &model, const Patches &patches, const Matrix &matrix);

  std::vector<int> order;        // the patches, as a forward sweep takes them
  std::vector<int> tile_start;   // in the order
  std::vector<int> colour_start; // in the tiles
  std::vector<int> phase_start;  // in the colours
};

} // namespace agfem::internal
