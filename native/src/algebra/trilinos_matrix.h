// A global matrix in deal.II's wrapper of Trilinos.
//
// AffineConstraints keeps a row for each constrained dof, with nothing but a diagonal entry. A rank's rows are those of
// the free unknowns that it owns, and then such rows.
#pragma once

#include "parallel/partition.h"

#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

namespace agfem::internal {

using TrilinosVector = dealii::TrilinosWrappers::MPI::Vector;

class TrilinosMatrix {
public:
  TrilinosMatrix(const Partition &partition, const int n_constrained)
      : partition(partition), numbering(partition.consecutive(n_constrained)), owned(numbering.n_global) {
    owned.add_range(numbering.first, numbering.first + partition.owned.size() + n_constrained);
    owned.compress();
  }

  TrilinosVector zeros() const { return TrilinosVector(owned, partition.comm.Comm()); }

  TrilinosVector to_trilinos(const Vector &vector) const {
    TrilinosVector result = zeros();
    partition.to_owned(vector, result.begin());
    return result;
  }

  void from_trilinos(const TrilinosVector &vector, Vector &result) const {
    partition.from_owned(vector.begin(), result);
  }

  void multiply(const Vector &vector, Vector &result) const {
    TrilinosVector product = zeros();
    entries.vmult(product, to_trilinos(vector));
    from_trilinos(product, result);
  }

  const Partition &partition;
  const Partition::Numbering numbering;
  dealii::IndexSet owned;
  dealii::TrilinosWrappers::SparseMatrix entries;
};

} // namespace agfem::internal
