// A global matrix as Trilinos sees it: the owned rows of some block rows, multiplied on all threads.
#pragma once

#include "block_rows.h"
#include "parallel/partition.h"

#include <Epetra_BasicRowMatrix.h>

namespace agfem::internal {

// A row matrix that can be read, but whose entries cannot be changed through Epetra.
class ReadOnlyMatrix : public Epetra_BasicRowMatrix {
public:
  using Epetra_BasicRowMatrix::Epetra_BasicRowMatrix;
  int ExtractMyEntryView(int, double *&, int &, int &) override { return -1; }
  int ExtractMyEntryView(int, const double *&, int &, int &) const override { return -1; }
};

class Matrix final : public ReadOnlyMatrix {
public:
  Matrix(BlockRows &&block_rows, const Partition &partition, const Workers &workers);

  void multiply(const Vector &vector, Vector &result) const;

  // What brings the matrix to a unit diagonal: one over the root of each diagonal entry.
  Vector scaling() const;

  double n_global_entries() const;

  int NumMyRowEntries(int row, int &n_entries) const override;
  int ExtractMyRowCopy(int row, int length, int &n_entries, double *values, int *columns) const override;

  const BlockRows rows;
  const Layout &layout;
  const Partition &partition;
  const Workers &workers;
};

} // namespace agfem::internal
