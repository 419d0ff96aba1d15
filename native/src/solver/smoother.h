// Multiplicative Schwarz. Near the boundary, aggregation ties all the unknowns of a root cell closely together, so
// they are solved for as one patch. Elsewhere each block is a patch of its own.
#pragma once

#include "matrix.h"

namespace agfem::internal {

class Smoother {
public:
  // Blocks that are not active are left alone.
  Smoother(const Model &model, const Matrix &matrix, const std::vector<char> &is_active);

  // A forward sweep and a backward one are each other's transpose.
  void sweep(bool is_forward, const Vector &right_hand_side, Vector &solution) const;

private:
  void factorise();

  const Matrix &matrix;

  // Patches are grouped in tiles of cells. Tiles of one colour are too far apart to interact, so the result does not
  // depend on the count of threads.
  Lists patches;
  std::vector<int> tile_start;
  std::array<int, 9> colour_start{};

  std::vector<std::int64_t> factor_start;
  std::unique_ptr<double[]> factors;
  int largest_patch = 0;
};

} // namespace agfem::internal
