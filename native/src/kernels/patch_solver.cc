#include "dense.h"
#include "errors.h"

#include <agfem/dealii/patch_solver.h>

#include <utility>

namespace agfem {

double SparseRow::times(const double *vector) const {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int k = 0; k < size; ++k)
    sum += values[k] * vector[columns[k]];
  return sum;
}

PatchSolver::PatchSolver(const std::vector<SparseRow> &rows, std::vector<std::vector<int>> patches)
    : rows(rows.data()), patches(std::move(patches)) {
  std::vector<int> place(rows.size(), -1);
  internal::Dense matrix, scratch;
  for (const std::vector<int> &patch : this->patches) {
    const int n = static_cast<int>(patch.size());
    for (int i = 0; i < n; ++i)
      place[patch[i]] = i;
    matrix.set_zero(n, n);
    for (int i = 0; i < n; ++i) {
      const SparseRow &row = rows[patch[i]];
      for (int k = 0; k < row.size; ++k)
        if (const int j = place[row.columns[k]]; j >= 0)
          matrix[i][j] = row.values[k];
    }
    for (const int unknown : patch)
      place[unknown] = -1;

    try {
      internal::inverse_factor(matrix, scratch, factors.emplace_back(patch.size() * (patch.size() + 1) / 2).data());
    } catch (const internal::NumericalFailure &failure) {
      throw std::domain_error(failure.what());
    }
  }
}

void PatchSolver::sweep(const bool is_forward, const double *right_hand_side, double *solution) const {
  std::vector<double> residual, correction;
  for (std::size_t step = 0; step < patches.size(); ++step) {
    const std::size_t index = is_forward ? step : patches.size() - 1 - step;
    const std::vector<int> &patch = patches[index];
    residual.clear();
    for (const int unknown : patch)
      residual.push_back(right_hand_side[unknown] - rows[unknown].times(solution));
    correction.resize(patch.size());
    internal::apply_inverse(static_cast<int>(patch.size()), factors[index].data(), residual.data(), correction.data());
    for (std::size_t i = 0; i < patch.size(); ++i)
      solution[patch[i]] += correction[i];
  }
}

} // namespace agfem
