// Exact solves on patches of a sparse matrix. It is in the static library agfem_kernels.
//
// It uses the triangular factors of the solver's own smoother. deal.II's RelaxationBlock would store twice as much, and
// cannot reach the rows of other ranks.
#ifndef AGFEM_DEALII_PATCH_SOLVER_H
#define AGFEM_DEALII_PATCH_SOLVER_H

#include <vector>

namespace agfem {

// Its arrays belong to the matrix.
struct SparseRow {
  int size = 0;
  const int *columns = nullptr;
  const double *values = nullptr;

  double times(const double *vector) const;
};

class PatchSolver {
public:
  PatchSolver() = default;

  // The rows must outlive it. Throws std::domain_error if the matrix of a patch is not positive definite.
  PatchSolver(const std::vector<SparseRow> &rows, std::vector<std::vector<int>> patches);

  // Solves on one patch after another. A forward sweep and a backward one are each other's transpose.
  void sweep(bool is_forward, const double *right_hand_side, double *solution) const;

private:
  const SparseRow *rows = nullptr;
  std::vector<std::vector<int>> patches;
  std::vector<std::vector<double>> factors;
};

} // namespace agfem

#endif
