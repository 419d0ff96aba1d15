#include "block_rows.h"

#include "kernels/simd.h"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <thread>

namespace agfem::internal {

namespace {

using Lanes = double __attribute__((vector_size(4 * sizeof(double))));

// Gathering the vector costs more than the arithmetic, so each gathered entry serves several rows.
template <int n_rows>
AGFEM_INLINE void multiply_rows(const int n, const int *columns, const double *values, const double *x,
                                double *result) {
  Lanes sums[n_rows] = {};
  int j = 0;
  for (; j + 4 <= n; j += 4) {
    const Lanes gathered{x[columns[j]], x[columns[j + 1]], x[columns[j + 2]], x[columns[j + 3]]};
#pragma GCC unroll 8
    for (int i = 0; i < n_rows; ++i) {
      Lanes row;
      std::memcpy(&row, values + static_cast<std::size_t>(i) * n + j, sizeof(row));
      sums[i] += row * gathered;
    }
  }
#pragma GCC unroll 8
  for (int i = 0; i < n_rows; ++i) {
    double sum = (sums[i][0] + sums[i][2]) + (sums[i][1] + sums[i][3]);
    for (int k = j; k < n; ++k)
      sum += values[static_cast<std::size_t>(i) * n + k] * x[columns[k]];
    result[i] = sum;
  }
}

AGFEM_SIMD void multiply_block(int n_rows, const int n, const int *columns, const double *values, const double *x,
                               double *result) {
  for (; n_rows >= 6; n_rows -= 6, values += 6 * static_cast<std::size_t>(n), result += 6)
    multiply_rows<6>(n, columns, values, x, result);
  switch (n_rows) {
  case 1:
    return multiply_rows<1>(n, columns, values, x, result);
  case 2:
    return multiply_rows<2>(n, columns, values, x, result);
  case 3:
    return multiply_rows<3>(n, columns, values, x, result);
  case 4:
    return multiply_rows<4>(n, columns, values, x, result);
  case 5:
    return multiply_rows<5>(n, columns, values, x, result);
  default:
    return;
  }
}

} // namespace

BlockRows::BlockRows(const BlockRows &matrix, const std::vector<char> &is_kept, const Workers &workers)
    : layout(matrix.layout), column_start(layout.n_blocks() + 1), originals(layout.n_blocks()),
      locks(layout.n_blocks()) {
  const auto keeps = [&](const int unknown) { return is_kept[layout.block_of[unknown]] != 0; };
  for (int block = 0; block < layout.n_blocks(); ++block) {
    const Range all = matrix.columns(block);
    column_start[block + 1] =
        column_start[block] + (is_kept[block] != 0 ? std::count_if(all.begin(), all.end(), keeps) : layout.size(block));
  }
  std::iota(originals.begin(), originals.end(), 0);
  workers.check_memory(8 * n_entries() + 4 * static_cast<double>(column_start.back()), "The condensed matrix");
  indices = LargeArray<int>(column_start.back());
  allocate_values(workers);

  workers.for_ranges(layout.n_blocks(), 1024, [&](const int begin, const int end, int) {
    for (int block = begin; block < end; ++block) {
      int *own_columns = indices.get() + column_start[block];
      double *own_values = entries.get() + value_start[block];
      const int size = layout.size(block);
      if (is_kept[block] == 0) {
        std::iota(own_columns, own_columns + size, layout.first[block]);
        for (int i = 0; i < size; ++i)
          own_values[i * size + i] = 1;
        continue;
      }
      const Range all = matrix.columns(block);
      std::copy_if(all.begin(), all.end(), own_columns, keeps);
      const double *value = matrix.values(block);
      for (int i = 0; i < size; ++i)
        for (const int column : all) {
          if (keeps(column))
            *own_values++ = *value;
          ++value;
        }
    }
  });
}

void BlockRows::allocate_values(const Workers &workers) {
  const auto count = [&](const int block) { return std::int64_t{layout.size(block)} * columns(block).size(); };
  std::int64_t total = 0;
  value_start.resize(layout.n_blocks());
  for (int block = 0; block < layout.n_blocks(); ++block) {
    value_start[block] = originals[block] == block ? total : value_start[originals[block]];
    total += originals[block] == block ? count(block) : 0;
  }
  entries = LargeArray<double>(total);
  workers.for_ranges(layout.n_blocks(), 1024, [&](const int begin, const int end, int) {
    for (int block = begin; block < end; ++block)
      if (originals[block] == block)
        std::fill_n(entries.get() + value_start[block], count(block), 0.);
  });
}

double BlockRows::n_entries() const {
  double count = 0;
  for (int block = 0; block < layout.n_blocks(); ++block)
    count +=
        static_cast<double>(layout.size(block)) * static_cast<double>(column_start[block + 1] - column_start[block]);
  return count;
}

void BlockRows::add(const std::vector<int> &unknowns, const Dense &matrix, Scratch &scratch) {
  const auto is_stored = [&](const int unknown) {
    const int block = unknown < layout.n_unknowns() ? layout.block_of[unknown] : -1;
    return block >= 0 && originals[block] == block && layout.has_rows(block);
  };
  if (std::none_of(unknowns.begin(), unknowns.end(), is_stored))
    return;

  std::vector<int> &order = scratch.order, &places = scratch.places;
  order.clear();
  for (std::size_t j = 0; j < unknowns.size(); ++j)
    if (unknowns[j] < layout.n_unknowns())
      order.push_back(static_cast<int>(j));
  std::sort(order.begin(), order.end(), [&](const int a, const int b) { return unknowns[a] < unknowns[b]; });
  const int n = static_cast<int>(order.size());
  places.resize(n);

  for (int i = 0; i < n;) {
    if (!is_stored(unknowns[order[i]])) {
      ++i;
      continue;
    }
    const int block = layout.block_of[unknowns[order[i]]];
    const Range row = columns(block);
    for (int j = 0, place = 0; j < n; places[j++] = place++)
      while (row.first[place] != unknowns[order[j]])
        ++place;

    while (locks[block].exchange(true, std::memory_order_acquire))
      std::this_thread::yield();
    for (; i < n && unknowns[order[i]] < layout.first[block + 1]; ++i) {
      const std::int64_t offset = std::int64_t{unknowns[order[i]] - layout.first[block]} * row.size();
      double *target = entries.get() + value_start[block] + offset;
      const double *source = matrix[order[i]];
      for (int j = 0; j < n; ++j)
        target[places[j]] += source[order[j]];
    }
    locks[block].store(false, std::memory_order_release);
  }
}

double &BlockRows::entry(const int row, const int column) {
  const int block = layout.block_of[row];
  const Range all = columns(block);
  const std::int64_t place = std::lower_bound(all.begin(), all.end(), column) - all.begin();
  return entries.get()[value_start[block] + std::int64_t{row - layout.first[block]} * all.size() + place];
}

void BlockRows::multiply(const int block, const double *vector, double *result) const {
  const Range row = columns(block);
  multiply_block(layout.size(block), row.size(), row.first, values(block), vector, result);
}

void BlockRows::prefetch(const int block) const {
  constexpr int line = 64, most = 64 * line;
  const auto fetch = [](const void *start, const std::int64_t bytes) {
    for (std::int64_t offset = 0; offset < std::min<std::int64_t>(bytes, most); offset += line)
      __builtin_prefetch(static_cast<const char *>(start) + offset);
  };
  const std::int64_t length = column_start[block + 1] - column_start[block];
  fetch(indices.get() + column_start[block], length * 4);
  if (originals[block] == block)
    fetch(values(block), length * layout.size(block) * 8);
}

void BlockRows::extract(const Range blocks, Dense &part) const {
  int n = 0;
  for (const int block : blocks)
    n += layout.size(block);
  part.set_zero(n, n);

  int first_row = 0;
  std::vector<std::pair<int, int>> places; // in the block's rows, and in the part's
  for (const int block : blocks) {
    const Range row = columns(block);
    const int *found = row.first;
    places.clear();
    for (int k = 0, first_column = 0; k < blocks.size(); first_column += layout.size(blocks.first[k++])) {
      const int other = blocks.first[k];
      found = std::lower_bound(found, row.last, layout.first[other]);
      for (int j = 0; j < layout.size(other) && found != row.last && *found == layout.first[other]; ++j)
        places.emplace_back(static_cast<int>(found - row.first) + j, first_column + j);
    }
    for (int i = 0; i < layout.size(block); ++i) {
      const double *source = values(block) + std::int64_t{i} * row.size();
      double *target = part[first_row + i];
      for (const auto &[from, to] : places)
        target[to] = source[from];
    }
    first_row += layout.size(block);
  }
}

} // namespace agfem::internal
