// The functions of low degree that a coarse level is made of, as combinations of the free unknowns.
#pragma once

#include "algebra/layout.h"

namespace agfem::internal {

// A node is a vertex or, at degree 2, also an edge. Coarse unknown node * n_components + c is kept even where a wall
// fixes it, since ML wants as many at every node; it is then in no fine unknown.
struct CoarseSpace {
  // Degree 2 needs a hierarchical basis. Blocks that are not active have no share in it.
  CoarseSpace(const Model &model, const Layout &layout, const std::vector<char> &is_active, int degree);

  // Calls visit(coarse unknown, weight) for the coarse functions that a fine unknown is part of.
  template <typename Visit>
  void for_each_coarse(const int unknown, const Visit &visit) const {
    for (std::int64_t k = coarse_of.start[unknown]; k < coarse_of.start[unknown + 1]; ++k)
      visit(coarse_of.entries[k], weights[k]);
  }

  std::vector<int> nodes; // their blocks
  Lists coarse_of;        // by fine unknown
  std::vector<double> weights;
};

// What the operator nearly annuls, at some vertices, one vector after another: the constant, or the rigid motions.
std::vector<double> free_motions(const Model &model, const Layout &layout, const std::vector<int> &vertices);

} // namespace agfem::internal
