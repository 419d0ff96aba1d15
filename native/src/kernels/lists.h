#pragma once

#include <cstdint>
#include <numeric>
#include <vector>

namespace agfem::internal {

struct Range {
  const int *first, *last;
  const int *begin() const { return first; }
  const int *end() const { return last; }
  int size() const { return static_cast<int>(last - first); }
};

// Lists of indices, in compressed rows.
struct Lists {
  std::vector<std::int64_t> start{0};
  std::vector<int> entries;

  int size() const { return static_cast<int>(start.size()) - 1; }
  Range operator[](const int row) const { return {entries.data() + start[row], entries.data() + start[row + 1]}; }
  void close_row() { start.push_back(static_cast<std::int64_t>(entries.size())); }
  Lists transposed(int n_columns) const;
};

inline Lists Lists::transposed(const int n_columns) const {
  Lists result{std::vector<std::int64_t>(n_columns + 1), std::vector<int>(entries.size())};
  for (const int column : entries)
    ++result.start[column + 1];
  std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
  std::vector<std::int64_t> next(result.start.begin(), result.start.end() - 1);
  for (int row = 0; row < size(); ++row)
    for (const int column : (*this)[row])
      result.entries[next[column]++] = row;
  return result;
}

} // namespace agfem::internal
