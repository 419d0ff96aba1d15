// Multiplicative Schwarz on patches.
#pragma once

#include "algebra/matrix.h"
#include "patches.h"
#include "tiles.h"

namespace agfem::internal {

class Smoother {
public:
  // Blocks that are not active are left alone.
  Smoother(const Model &model, const Matrix &matrix, const std::vector<char> &is_active);

  // A forward sweep and a backward one are each other's transpose.
  void sweep(bool is_forward, const Vector &right_hand_side, Vector &solution) const;

private:
  // One patch's solve.
  struct Step {
    Range blocks;
    std::int64_t factor;
  };

  void factorise();

  const Matrix &matrix;
  const Patches patches;
  const Tiles tiles;
  std::vector<Step> steps; // in the order of the tiles
  LargeArray<double> factors;
  int largest_patch = 0;
};

} // namespace agfem::internal
