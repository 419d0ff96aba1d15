#include "matrix.h"

#include "kernels/errors.h"

#include <algorithm>
#include <cmath>

namespace agfem::internal {

Matrix::Matrix(BlockRows &&block_rows, const Partition &partition, const Workers &workers)
    : rows(std::move(block_rows)), layout(rows.layout), partition(partition), workers(workers) {}

void Matrix::multiply(const Vector &vector, Vector &result) const {
  workers.for_ranges(layout.n_blocks(), 512, [&](const int begin, const int end, int) {
    for (int block = begin; block < end; ++block)
      if (partition.owns_unknown[layout.first[block]])
        rows.multiply(block, vector.data(), &result[layout.first[block]]);
  });
  partition.update_ghosts(result);
}

Vector Matrix::scaling() const {
  Vector scale(layout.n_unknowns(), 1);
  for (int block = 0; block < layout.n_blocks(); ++block) {
    if (!partition.owns_unknown[layout.first[block]])
      continue;
    const Range columns = rows.columns(block);
    const double *diagonal =
        rows.values(block) + (std::lower_bound(columns.begin(), columns.end(), layout.first[block]) - columns.begin());
    for (int i = 0; i < layout.size(block); ++i, diagonal += columns.size() + 1)
      scale[layout.first[block] + i] = 1 / std::sqrt(*diagonal);
  }
  partition.update_ghosts(scale);
  if (!std::isfinite(partition.dot(scale, scale)))
    throw NumericalFailure("The matrix has a diagonal entry that is not positive.");
  return scale;
}

double Matrix::n_global_entries() const {
  double count = 0;
  for (const int unknown : partition.owned)
    count += rows.columns(layout.block_of[unknown]).size();
  return partition.sum(count);
}

} // namespace agfem::internal
