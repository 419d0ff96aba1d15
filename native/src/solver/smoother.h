// Multiplicative Schwarz on patches.
#pragma once

#include "matrix.h"
#include "patches.h"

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

  std::vector<int> arrange(const Model &model);
  void factorise(const std::vector<int> &order);

  const Matrix &matrix;
  const Patches patches;

  // Steps are grouped in tiles of cells. Tiles of one colour are too far apart to interact, so the result does not
  // depend on the count of threads.
  std::vector<Step> steps;
  std::vector<int> tile_start;
  std::vector<int> colour_start; // eight colours for each phase of the ranks

  LargeArray<double> factors;
  int largest_patch = 0;
};

} // namespace agfem::internal
