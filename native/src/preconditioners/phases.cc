#include "phases.h"

#include <algorithm>
#include <numeric>

namespace agfem::internal {

namespace {

// Those of some patches whose rows read a block that is in such a patch on a rank of a higher priority.
std::vector<int> outranked(const std::vector<int> &some, const Patches &patches, const Matrix &matrix,
                           const double priority) {
  const Layout &layout = matrix.layout;
  Vector highest(layout.n_unknowns());
  for (const int k : some)
    for (const int block : patches[k].blocks)
      highest[layout.first[block]] = priority;
  matrix.partition.max_over_copies(highest);

  const auto any_in = [](const Range range, const auto &test) { return std::any_of(range.begin(), range.end(), test); };
  std::vector<char> is_contested(layout.blocks_of_cell.size());
  for (int cell = 0; cell < layout.blocks_of_cell.size(); ++cell)
    is_contested[cell] =
        any_in(layout.blocks_of_cell[cell], [&](const int block) { return highest[layout.first[block]] > priority; });

  std::vector<int> result;
  std::copy_if(some.begin(), some.end(), std::back_inserter(result), [&](const int k) {
    return any_in(patches[k].blocks, [&](const int block) {
      return any_in(layout.cells_of_block[block], [&](const int cell) { return is_contested[cell] != 0; });
    });
  });
  return result;
}

double work_of(const Patch &patch, const Matrix &matrix) {
  double entries = 0, size = 0;
  for (const int block : patch.blocks) {
    size += matrix.layout.size(block);
    entries += matrix.layout.size(block) * matrix.rows.columns(block).size();
  }
  return entries + size * size;
}

} // namespace

Phases::Phases(const Patches &patches, const Matrix &matrix) : of_patch(patches.size()) {
  const int rank = matrix.partition.comm.MyPID(), n_ranks = matrix.partition.comm.NumProc();
  if (n_ranks == 1)
    return;
  std::vector<int> all(patches.size());
  std::iota(all.begin(), all.end(), 0);
  for (std::vector<int> waiting = all;; ++count) {
    waiting = outranked(waiting, patches, matrix, rank + 1);
    if (matrix.partition.max(static_cast<double>(waiting.size())) == 0)
      break;
    for (const int k : waiting)
      of_patch[k] = count;
  }

  const std::vector<int> near_lower_ranks = outranked(all, patches, matrix, n_ranks - rank);
  std::vector<int> inner;
  double excess = 0;
  for (const int k : all) {
    excess += (of_patch[k] == 0 ? 1 : of_patch[k] == 1 ? -1 : 0) * work_of(patches[k], matrix);
    if (of_patch[k] == 0 && !std::binary_search(near_lower_ranks.begin(), near_lower_ranks.end(), k))
      inner.push_back(k);
  }
  std::stable_sort(inner.begin(), inner.end(), [&](int a, int b) { return patches[a].cell < patches[b].cell; });
  for (; count > 1 && excess > 0 && !inner.empty(); inner.pop_back()) {
    of_patch[inner.back()] = 1;
    excess -= 2 * work_of(patches[inner.back()], matrix);
  }
}

} // namespace agfem::internal
