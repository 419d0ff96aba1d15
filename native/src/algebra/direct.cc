#include "direct.h"

#include "kernels/errors.h"

namespace agfem::internal {

namespace {

LowerTriangle lower_triangle(const Matrix &matrix, const Vector &scale) {
  const Layout &layout = matrix.layout;
  const double n_entries = matrix.rows.n_entries() / 2;
  matrix.workers.check_memory(32 * n_entries, "The direct solver");
  if (matrix.partition.sum(n_entries) > 2e9)
    throw TooLarge("The matrix has more entries than the direct solver can index.");

  const std::vector<int> index = matrix.partition.consecutive().index_of;
  LowerTriangle triangle;
  const std::size_t expected = static_cast<std::size_t>(n_entries) + layout.n_unknowns();
  triangle.rows.reserve(expected);
  triangle.columns.reserve(expected);
  triangle.values.reserve(expected);
  for (const int i : matrix.partition.owned) {
    const int block = layout.block_of[i];
    const Range columns = matrix.rows.columns(block);
    const double *values = matrix.rows.values(block) + std::int64_t{i - layout.first[block]} * columns.size();
    for (int k = 0; k < columns.size(); ++k)
      if (const int j = columns.first[k]; index[j] <= index[i])
        triangle.add(index[i], index[j], scale[i] * values[k] * scale[j]);
  }
  return triangle;
}

} // namespace

DirectSolver::DirectSolver(const Matrix &matrix)
    : partition(matrix.partition),
      scale(matrix.scaling()), cholesky{partition, matrix.workers, lower_triangle(matrix, scale),
                                        matrix.layout.block_of} {}

void DirectSolver::solve(const Vector &right_hand_side, Vector &solution) const {
  Vector owned(partition.owned.size());
  for (std::size_t i = 0; i < owned.size(); ++i)
    owned[i] = scale[partition.owned[i]] * right_hand_side[partition.owned[i]];
  cholesky.solve(owned);
  for (std::size_t i = 0; i < owned.size(); ++i)
    owned[i] *= scale[partition.owned[i]];
  partition.from_owned(owned.data(), solution);
}

} // namespace agfem::internal
