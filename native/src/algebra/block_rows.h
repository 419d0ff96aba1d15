// The storage of a global matrix. The rows of a block share one list of columns, and their values are dense. Blocks
// in the interior that would have the same values share one copy, which stays in the processor's cache.
#pragma once

#include "large_array.h"
#include "layout.h"

#include <atomic>

namespace agfem::internal {

// Of a matrix that couples the blocks of each cell.
double count_entries(const Layout &layout);

class BlockRows {
public:
  // A zero matrix that couples the blocks of each cell.
  BlockRows(const Model &model, const Layout &layout, const Workers &workers);

  // The part of a matrix on the kept blocks, with the identity on the others. It shares no values.
  BlockRows(const BlockRows &matrix, const std::vector<char> &is_kept, const Workers &workers);

  Range columns(const int block) const {
    return {indices.get() + column_start[block], indices.get() + column_start[block + 1]};
  }

  // Row after row.
  const double *values(const int block) const { return entries.get() + value_start[block]; }

  // The first block with the same values as this one.
  int original(const int block) const { return originals[block]; }

  double n_entries() const;

  // Adds a matrix on a list of unknowns, from any thread. Fixed unknowns in the list are passed over.
  struct Scratch {
    std::vector<int> order, places;
  };
  void add(const std::vector<int> &unknowns, const Dense &matrix, Scratch &scratch);

  // An entry that the pattern holds, in rows that share no values.
  double &entry(int row, int column);

  // result = (the rows of the block) * vector.
  void multiply(int block, const double *vector, double *result) const;

  // Starts to fetch a block's rows. They are too short for the processor to see them coming.
  void prefetch(int block) const;

  // The square part on some blocks, which must ascend.
  void extract(Range blocks, Dense &part) const;

  const Layout &layout;

private:
  void allocate_values(const Workers &workers);

  std::vector<std::int64_t> column_start, value_start;
  std::vector<int> originals;
  LargeArray<int> indices;
  LargeArray<double> entries;
  std::vector<std::atomic<bool>> locks;
};

} // namespace agfem::internal
