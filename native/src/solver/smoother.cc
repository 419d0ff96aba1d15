#include "smoother.h"

#include <algorithm>
#include <climits>
#include <tuple>

namespace agfem::internal {

namespace {

using Position = std::array<int, 3>;

// A patch is all blocks of a cell, or one block that the cell is the first to touch.
struct Patch {
  int cell, block;
};
constexpr int whole_cell = -1;

Range blocks_of(const Layout &layout, const Patch &patch) {
  return patch.block == whole_cell ? layout.blocks_of_cell[patch.cell] : Range{&patch.block, &patch.block + 1};
}

std::vector<Patch> choose_patches(const Model &model, const Layout &layout, const std::vector<char> &is_active) {
  std::vector<char> has_patch(model.cells.n_cells), is_covered(layout.n_blocks());
  for (int cell = 0; cell < model.cells.n_cells; ++cell) {
    if (model.is_cut(cell) || model.has_nitsche(cell))
      has_patch[model.cells.root[cell]] = 1;
    if (model.is_cut(cell) && model.is_weak())
      has_patch[cell] = 1;
  }

  std::vector<Patch> patches;
  for (int cell = 0; cell < model.cells.n_cells; ++cell)
    if (has_patch[cell] != 0) {
      patches.push_back({cell, whole_cell});
      for (const int block : layout.blocks_of_cell[cell])
        is_covered[block] = 1;
    }
  for (int block = 0; block < layout.n_blocks(); ++block)
    if (is_covered[block] == 0 && is_active[block] != 0)
      patches.push_back({model.slot(layout.first[block]).cell, block});
  return patches;
}

struct Bounds {
  Position low{INT_MAX, INT_MAX, INT_MAX}, high{0, 0, 0};

  void include(const Bounds &other) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], other.low[axis]);
      high[axis] = std::max(high[axis], other.high[axis]);
    }
  }
};

// The farthest apart, in cells, that two patches are whose blocks meet in some cell.
int reach_of(const std::vector<Patch> &patches, const std::vector<Position> &positions, const Layout &layout) {
  std::vector<Bounds> writers(layout.n_blocks());
  for (const Patch &patch : patches)
    for (const int block : blocks_of(layout, patch))
      writers[block].include({positions[patch.cell], positions[patch.cell]});
  int reach = 0;
  for (int cell = 0; cell < layout.blocks_of_cell.size(); ++cell) {
    Bounds bounds;
    for (const int block : layout.blocks_of_cell[cell])
      bounds.include(writers[block]);
    for (int axis = 0; axis < 3; ++axis)
      reach = std::max(reach, bounds.high[axis] - bounds.low[axis]);
  }
  return reach;
}

} // namespace

Smoother::Smoother(const Model &model, const Matrix &matrix, const std::vector<char> &is_active) : matrix(matrix) {
  const Layout &layout = matrix.layout;
  const std::vector<Patch> chosen = choose_patches(model, layout, is_active);
  std::vector<Position> positions(model.cells.n_cells);
  for (int cell = 0; cell < model.cells.n_cells; ++cell)
    positions[cell] = model.position(cell);
  const int width = std::max(static_cast<int>(matrix.partition.max(reach_of(chosen, positions, layout))),
                             model.dimension == 3 ? 4 : 16);

  std::vector<std::tuple<int, std::int64_t, int>> sorted; // colour, tile, patch
  for (std::size_t k = 0; k < chosen.size(); ++k) {
    int colour = 0;
    std::int64_t tile = 0;
    for (int axis = 2; axis >= 0; --axis) {
      colour = 2 * colour + positions[chosen[k].cell][axis] / width % 2;
      tile = tile * model.grid.counts[axis] + positions[chosen[k].cell][axis] / width;
    }
    if (matrix.partition.owns_cell[chosen[k].cell])
      sorted.emplace_back(colour, tile, k);
  }
  std::sort(sorted.begin(), sorted.end());

  std::int64_t last_tile = -1;
  for (const auto &[colour, tile, k] : sorted) {
    for (const int block : blocks_of(layout, chosen[k]))
      if (is_active[block] != 0)
        patches.entries.push_back(block);
    if (patches.start.back() == static_cast<std::int64_t>(patches.entries.size()))
      continue;
    if (tile != last_tile)
      tile_start.push_back(patches.size());
    last_tile = tile;
    std::fill(colour_start.begin() + colour + 1, colour_start.end(), tile_start.size());
    patches.close_row();
  }
  tile_start.push_back(patches.size());
  factorise();
}

void Smoother::factorise() {
  const Layout &layout = matrix.layout;
  std::vector<std::int64_t> shared(layout.n_blocks(), -1);
  std::vector<int> to_factorise;
  std::int64_t total = 0;
  for (int patch = 0; patch < patches.size(); ++patch) {
    std::int64_t own = -1, size = 0;
    std::int64_t &start = patches[patch].size() == 1 ? shared[matrix.rows.original(*patches[patch].begin())] : own;
    for (const int block : patches[patch])
      size += layout.size(block);
    largest_patch = std::max(largest_patch, static_cast<int>(size));
    if (start < 0) {
      start = total;
      total += size * (size + 1) / 2;
      to_factorise.push_back(patch);
    }
    factor_start.push_back(start);
  }

  matrix.workers.check_memory(8. * static_cast<double>(total) + 120. * layout.n_unknowns(), "The iterative solver");
  factors.reset(new double[total]);
  matrix.workers.for_each(
      static_cast<int>(to_factorise.size()), 16, [] { return std::array<Dense, 2>(); },
      [&](const int k, std::array<Dense, 2> &scratch) {
        matrix.rows.extract(patches[to_factorise[k]], scratch[0]);
        inverse_factor(scratch[0], scratch[1], factors.get() + factor_start[to_factorise[k]]);
      });
}

void Smoother::sweep(const bool is_forward, const Vector &right_hand_side, Vector &solution) const {
  const Layout &layout = matrix.layout;
  const auto relax = [&](const int patch, double *residual, double *correction) {
    int size = 0;
    for (const int block : patches[patch]) {
      matrix.rows.multiply(block, solution.data(), residual + size);
      for (int unknown = layout.first[block]; unknown < layout.first[block + 1]; ++unknown, ++size)
        residual[size] = right_hand_side[unknown] - residual[size];
    }
    apply_inverse(size, factors.get() + factor_start[patch], residual, correction);
    for (const int block : patches[patch])
      for (int unknown = layout.first[block]; unknown < layout.first[block + 1]; ++unknown)
        solution[unknown] += *correction++;
  };

  for (int step = 0; step < 8; ++step) {
    const int colour = is_forward ? step : 7 - step;
    matrix.workers.for_each(
        colour_start[colour + 1] - colour_start[colour], 1, [&] { return Vector(2 * largest_patch); },
        [&](const int index, Vector &buffer) {
          const int begin = tile_start[colour_start[colour] + index], end = tile_start[colour_start[colour] + index + 1];
          for (int k = begin; k < end; ++k)
            relax(is_forward ? k : begin + end - 1 - k, buffer.data(), buffer.data() + largest_patch);
        });
    matrix.partition.update_ghosts(solution);
  }
}

} // namespace agfem::internal
