// The sets of blocks that the smoother solves for at once.
//
// Extension ties the functions of neighbouring roots so closely together that no root can be relaxed alone. So a patch
// at the boundary holds every unknown that lives on an aggregate, and one at an interface those of both
// sides. Elsewhere each block is a patch of its own.
#pragma once

#include "algebra/layout.h"

namespace agfem::internal {

struct Patch {
  int cell; // where it lies
  Range blocks;
};

class Patches {
public:
  // Blocks that are not active are in no patch. The patches of an aggregate are those of the rank that owns its root.
  Patches(const Model &model, const Layout &layout, const std::vector<char> &is_active,
          const std::vector<bool> &owns_cell);

  int size() const { return blocks.size(); }
  Patch operator[](const int patch) const { return {cells[patch], blocks[patch]}; }

private:
  std::vector<int> cells;
  Lists blocks;
};

} // namespace agfem::internal
