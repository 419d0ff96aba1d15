// A sparse Cholesky factorisation on all ranks, through the C interface of MUMPS. Amesos would start MUMPS for
// unsymmetric matrices, which doubles time and memory, and would not tell what the factors will cost.
#pragma once

#include "parallel/partition.h"
#include "parallel/workers.h"

namespace agfem::internal {

// A rank's entries of the lower triangle of a matrix with a unit diagonal. Indices are those of
// Partition::consecutive, plus 1.
struct LowerTriangle {
  void add(const int row, const int column, const double value) {
    rows.push_back(row + 1);
    columns.push_back(column + 1);
    values.push_back(value);
  }

  std::vector<int> rows, columns;
  std::vector<double> values;
};

class Cholesky {
public:
  // Analyses the pattern, and throws TooLarge if the factors would not fit in memory. Each unknown is in a group of
  // neighbours with much the same pattern; groups ascend from 0, and so do the rows of the triangle on one rank.
  Cholesky(const Partition &partition, const Workers &workers, LowerTriangle triangle,
           const std::vector<int> &group_of);
  ~Cholesky();

  double estimated_operations() const;

  // A matrix that may be singular to working precision has its diagonal raised by a few rounding errors.
  void factorise(bool may_be_singular);

  // Replaces the owned part of a right-hand side by that of the solution.
  void solve(Vector &owned) const;

private:
  class Mumps;

  const Partition &partition;
  const Workers &workers;
  LowerTriangle triangle;
  std::vector<int> counts, starts; // of each rank's unknowns
  std::unique_ptr<Mumps> mumps;
};

} // namespace agfem::internal
