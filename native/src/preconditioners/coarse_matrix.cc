#include "coarse_matrix.h"

#include <algorithm>

namespace agfem::internal {

namespace {

std::unique_ptr<Partition> partition_of(const Matrix &fine, const CoarseSpace &space, const int n_components) {
  std::vector<int> global_index;
  std::vector<bool> is_owned;
  for (const int block : space.nodes) {
    const int first = fine.layout.first[block];
    is_owned.insert(is_owned.end(), n_components, fine.partition.owns_unknown[first]);
    for (int c = 0; c < n_components; ++c)
      global_index.push_back(fine.partition.global_index[first] * n_components + c);
  }
  return std::make_unique<Partition>(fine.partition.comm.Comm(), global_index, is_owned, std::vector<bool>());
}

// Adds a multiple of a fine row. `place` has the place of each column in the coarse row, or -1.
void add_row(const Matrix &fine, const CoarseSpace &space, const int unknown, const double factor,
             std::vector<int> &place, CoarseMatrix::Row &row) {
  const int block = fine.layout.block_of[unknown];
  const Range columns = fine.rows.columns(block);
  const double *value = fine.rows.values(block) + std::int64_t{unknown - fine.layout.first[block]} * columns.size();
  for (int k = 0; k < columns.size(); ++k)
    space.for_each_coarse(columns.first[k], [&](const int j, const double weight) {
      if (place[j] < 0) {
        place[j] = static_cast<int>(row.columns.size());
        row.columns.push_back(j);
        row.values.push_back(0);
      }
      row.values[place[j]] += factor * value[k] * weight;
    });
}

} // namespace

CoarseMatrix::CoarseMatrix(const Model &model, const Matrix &fine, const CoarseSpace &space)
    : partition(partition_of(fine, space, model.n_components)), numbering(partition->consecutive()),
      scale(numbering.index_of.size()), rows(scale.size()) {
  const int n = static_cast<int>(rows.size());
  const Lists fine_of = space.coarse_of.transposed(n);
  Vector diagonal(n);
  fine.workers.for_each(
      n, 256, [&] { return std::vector<int>(n, -1); },
      [&](const int own, std::vector<int> &place) {
        for (const int unknown : fine_of[own])
          space.for_each_coarse(unknown, [&](const int i, const double weight) {
            if (i == own && fine.partition.owns_unknown[unknown])
              add_row(fine, space, unknown, weight, place, rows[own]);
          });
        diagonal[own] = place[own] < 0 ? 0 : rows[own].values[place[own]];
        for (const int column : rows[own].columns)
          place[column] = -1;
      });

  partition->sum_over_copies(diagonal);
  for (int i = 0; i < n; ++i)
    scale[i] = diagonal[i] > 0 ? 1 / std::sqrt(diagonal[i]) : 0;
  for (int i = 0; i < n; ++i) {
    Row &row = rows[i];
    for (std::size_t k = 0; k < row.columns.size(); ++k)
      row.values[k] = row.columns[k] == i ? 0 : scale[i] * row.values[k] * scale[row.columns[k]];
    if (!partition->owns_unknown[i])
      continue;

    // The owner gives the whole diagonal entry, also for an unknown that a wall has fixed.
    const auto place = std::find(row.columns.begin(), row.columns.end(), i) - row.columns.begin();
    row.columns.resize(std::max<std::size_t>(row.columns.size(), place + 1), i);
    row.values.resize(row.columns.size());
    row.values[place] = 1;
  }
}

LowerTriangle CoarseMatrix::lower_triangle() const {
  const std::vector<int> &index = numbering.index_of;
  LowerTriangle triangle;
  for (std::size_t i = 0; i < rows.size(); ++i)
    for (std::size_t k = 0; k < rows[i].columns.size(); ++k)
      if (const int j = rows[i].columns[k]; index[j] < index[i] || (index[j] == index[i] && partition->owns_unknown[i]))
        triangle.add(index[i], index[j], rows[i].values[k]);
  return triangle;
}

} // namespace agfem::internal
