// Finds the columns of each block of rows, and the blocks that can share their values.
#include "block_rows.h"

#include <algorithm>
#include <mutex>
#include <numeric>
#include <string>
#include <unordered_map>
#include <utility>

namespace agfem::internal {

namespace {

// One thread's search for the blocks that share a cell with a block.
class Neighbors {
public:
  explicit Neighbors(const Layout &layout) : layout(layout), last_seen_by(layout.n_blocks(), -1) {}

  std::vector<int> &of(const int block) {
    found.clear();
    for (const int cell : layout.cells_of_block[block])
      for (const int other : layout.blocks_of_cell[cell])
        if (std::exchange(last_seen_by[other], block) != block)
          found.push_back(other);
    return found;
  }

private:
  const Layout &layout;
  std::vector<int> last_seen_by, found;
};

// The kind of each of a block's cells, and where its dofs land in the rows. With regular cells, that settles the
// values.
using Signature = std::u16string;

struct Workspace {
  Neighbors neighbors;
  std::vector<int> place; // of each block's first unknown in the current row
  Signature signature;
  std::unordered_map<Signature, int> known;
};

} // namespace

double count_entries(const Layout &layout) {
  Neighbors neighbors(layout);
  double count = 0;
  for (int block = 0; block < layout.n_blocks(); ++block)
    for (const int other : neighbors.of(block))
      count += layout.size(block) * layout.size(other);
  return count;
}

BlockRows::BlockRows(const Model &model, const Layout &layout, const Workers &workers)
    : layout(layout), column_start(layout.n_blocks() + 1), originals(layout.n_blocks()), locks(layout.n_blocks()) {
  const int n_blocks = layout.n_blocks();
  std::vector<char> is_regular(n_blocks);
  workers.for_each(
      n_blocks, 1024, [&] { return Neighbors(layout); },
      [&](const int block, Neighbors &neighbors) {
        for (const int other : neighbors.of(block))
          column_start[block + 1] += layout.size(other);
        const Range cells = layout.cells_of_block[block];
        is_regular[block] = std::all_of(cells.begin(), cells.end(), [&](int cell) { return layout.is_regular(cell); });
      });

  double bytes = 0;
  for (int block = 0; block < n_blocks; ++block)
    bytes += static_cast<double>(column_start[block + 1]) * (4 + (is_regular[block] != 0 ? 0 : 8 * layout.size(block)));
  workers.check_memory(bytes, "The matrix");
  std::partial_sum(column_start.begin(), column_start.end(), column_start.begin());
  indices = LargeArray<int>(column_start.back());

  std::mutex mutex;
  std::unordered_map<Signature, int> kinds;
  std::vector<int> kind_of(n_blocks, -1);
  workers.for_each(
      n_blocks, 1024,
      [&] {
        return Workspace{Neighbors(layout), std::vector<int>(n_blocks), {}, {}};
      },
      [&](const int block, Workspace &workspace) {
        std::vector<int> &neighbors = workspace.neighbors.of(block);
        std::sort(neighbors.begin(), neighbors.end());
        int *row = indices.get() + column_start[block], length = 0;
        for (const int other : neighbors) {
          workspace.place[other] = length;
          for (int unknown = layout.first[other]; unknown < layout.first[other + 1]; ++unknown)
            row[length++] = unknown;
        }
        if (is_regular[block] == 0)
          return;

        const int n_dofs = model.n_components * model.n_functions;
        workspace.signature.resize(1 + layout.cells_of_block[block].size() * (2 + n_dofs));
        char16_t *next = workspace.signature.data();
        *next++ = workspace.place[block];
        for (const int cell : layout.cells_of_block[block]) {
          *next++ = layout.kind[cell] >> 16;
          *next++ = layout.kind[cell];
          next = std::transform(model.dofs(cell), model.dofs(cell) + n_dofs, next, [&](const int dof) {
            return workspace.place[layout.block_of[dof]] + dof - layout.first[layout.block_of[dof]];
          });
        }
        const auto [entry, is_new] = workspace.known.try_emplace(workspace.signature);
        if (is_new) {
          const std::lock_guard lock(mutex);
          entry->second = kinds.try_emplace(workspace.signature, kinds.size()).first->second;
        }
        kind_of[block] = entry->second;
      });

  std::vector<int> first_of_kind(kinds.size(), -1);
  for (int block = 0; block < n_blocks; ++block) {
    const int kind = kind_of[block];
    if (kind >= 0 && first_of_kind[kind] < 0)
      first_of_kind[kind] = block;
    originals[block] = kind >= 0 ? first_of_kind[kind] : block;
  }
  allocate_values(workers);
}

} // namespace agfem::internal
