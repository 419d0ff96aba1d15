#include "direct.h"

#include "kernels/errors.h"

#include <metis.h>

#include <numeric>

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

// Nested dissection of the blocks, whose graph is much smaller than that of the unknowns. Counted from 1, for MUMPS.
std::vector<int> elimination_order(const Matrix &matrix) {
  if (matrix.partition.comm.NumProc() > 1)
    return {};
  const Layout &layout = matrix.layout;
  idx_t n = layout.n_blocks();
  std::vector<idx_t> start{0}, neighbors, weights, order(n), places(n);
  for (int block = 0; block < n; ++block) {
    const Range columns = matrix.rows.columns(block);
    for (const int *column = columns.begin(); column != columns.end(); column += layout.size(layout.block_of[*column]))
      if (layout.block_of[*column] != block)
        neighbors.push_back(layout.block_of[*column]);
    start.push_back(static_cast<idx_t>(neighbors.size()));
    weights.push_back(layout.size(block));
  }
  std::iota(order.begin(), order.end(), 0);
  if (!neighbors.empty() && METIS_NodeND(&n, start.data(), neighbors.data(), weights.data(), nullptr, order.data(),
                                         places.data()) != METIS_OK)
    throw TooLarge("There is not enough memory to order the unknowns for the direct solver.");

  std::vector<int> position(layout.n_unknowns());
  int next = 1;
  for (const idx_t block : order)
    for (int unknown = layout.first[block]; unknown < layout.first[block + 1]; ++unknown)
      position[unknown] = next++;
  return position;
}

} // namespace

DirectSolver::DirectSolver(const Matrix &matrix)
    : partition(matrix.partition),
      scale(matrix.scaling()), cholesky{partition, matrix.workers, lower_triangle(matrix, scale),
                                        elimination_order(matrix)} {}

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
