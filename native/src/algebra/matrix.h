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

  const BlockRows rows;
  const Layout &layout;
  const Partition &partition;
  const Workers &workers;
};

} // namespace agfem::internal
