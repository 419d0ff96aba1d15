// The conditioning of the full and the condensed matrix, and copies of them.
#pragma once

#include "algebra/matrix.h"

namespace agfem::internal {

// Extreme eigenvalues by deal.II's ArpackSolver, and LAPACK's estimate of the condition number in the 1-norm.
agfem_spectrum spectrum_of(const Model &model, const Matrix &matrix, bool condensed);

struct CompressedRows {
  std::vector<std::int64_t> start{0};
  std::vector<int> columns;
  std::vector<double> values;
};

CompressedRows copy_of(const Model &model, const Matrix &matrix, bool condensed);

} // namespace agfem::internal
