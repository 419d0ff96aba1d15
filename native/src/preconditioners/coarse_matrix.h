// The Galerkin product of a matrix with a coarse space.
#pragma once

#include "algebra/cholesky.h"
#include "algebra/matrix.h"
#include "coarse_space.h"

namespace agfem::internal {

// It is scaled to a unit diagonal, so that neither small cells nor soft materials fall below ML's absolute thresholds.
struct CoarseMatrix {
  CoarseMatrix(const Model &model, const Matrix &fine, const CoarseSpace &space);

  LowerTriangle lower_triangle() const;

  std::unique_ptr<Partition> partition;
  Partition::Numbering numbering;
  Vector scale;

  // What the fine rows that this rank owns add to each coarse row. The ranks' parts add up to the matrix.
  struct Row {
    std::vector<int> columns;
    std::vector<double> values;
  };
  std::vector<Row> rows;
};

} // namespace agfem::internal
