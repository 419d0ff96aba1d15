// A global matrix in our own storage: the owned rows of some block rows, multiplied on all threads.
#pragma once

#include "block_rows.h"
#include "parallel/partition.h"

namespace agfem::internal {

class Matrix {
public:
  Matrix(BlockRows &&block_rows, const Partition &partition, const Workers &workers);

  void multiply(const Vector &vector, Vector &result) const;

  // What brings the matrix to a unit diagonal: one over the root of each diagonal entry.
  Vector scaling() const;

  double n_global_entries() const;

  // How much of a factorisation's arithmetic is done in the time of one preconditioned iteration.
  double operations_per_iteration() const {
    constexpr double per_entry = 140;
    return per_entry * n_global_entries();
  }

  const BlockRows rows;
  const Layout &layout;
  const Partition &partition;
  const Workers &workers;
};

} // namespace agfem::internal
