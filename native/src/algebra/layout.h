// Groups the free unknowns into blocks, one for each vertex, edge, face or cell that has any, and lists which blocks
// each cell touches. The rows of a block have the same columns. Interface i counts as cell n_cells + i, which touches
// the blocks of both its sides.
#pragma once

#include "kernels/model.h"
#include "parallel/workers.h"

namespace agfem::internal {

inline bool is_integrated(const agfem_share *share, const int cell) {
  return share == nullptr || share->cell_duty[cell] != AGFEM_DUTY_NONE;
}

inline bool is_integrated(const agfem_share *share, const agfem_interface &interface) {
  return is_integrated(share, interface.cell) && is_integrated(share, interface.other);
}

class Layout {
public:
  // With a share, a cell that is not integrated has no blocks, and a block whose rows are not formed has no cells.
  Layout(const Model &model, const Workers &workers, const agfem_share *share, bool has_regular_cells);

  int n_blocks() const { return static_cast<int>(first.size()) - 1; }
  int n_unknowns() const { return first.back(); }
  int size(const int block) const { return first[block + 1] - first[block]; }
  bool has_rows(const int block) const { return cells_of_block[block].size() > 0; }

  std::vector<int> first;    // each block's first unknown, and then their count
  std::vector<int> block_of; // by unknown
  std::vector<char> n_axes;  // by block: 0 for a vertex, up to the dimension for the bubbles of a cell
  Lists blocks_of_cell, cells_of_block;

  // Regular cells of one kind have the same matrix, and each of their dofs is a free unknown. Others have a kind of -1.
  std::vector<int> kind;
  bool is_regular(const int cell) const { return kind[cell] >= 0; }

  // For each floating body, the cell whose mean is tied to zero so that the matrix is definite, or -1 if this rank
  // does not hold it.
  std::vector<int> anchors;
};

} // namespace agfem::internal
