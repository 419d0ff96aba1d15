#include "smoother.h"

#include "phases.h"

#include <algorithm>
#include <climits>
#include <map>
#include <tuple>

namespace agfem::internal {

namespace {

using Position = std::array<int, 3>;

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
int reach_of(const Patches &patches, const std::vector<Position> &positions, const Layout &layout) {
  std::vector<Bounds> writers(layout.n_blocks());
  for (int k = 0; k < patches.size(); ++k)
    for (const int block : patches[k].blocks)
      writers[block].include({positions[patches[k].cell], positions[patches[k].cell]});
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

Smoother::Smoother(const Model &model, const Matrix &matrix, const std::vector<char> &is_active)
    : matrix(matrix), patches(model, matrix.layout, is_active, matrix.partition.owns_cell) {
  factorise(arrange(model));
}

// Returns this rank's patches in the order of a forward sweep.
std::vector<int> Smoother::arrange(const Model &model) {
  std::vector<Position> positions(model.cells.n_cells);
  for (int cell = 0; cell < model.cells.n_cells; ++cell)
    positions[cell] = model.position(cell);
  const int reach = reach_of(patches, positions, matrix.layout);
  // Memory runs along x, so tiles are long that way.
  const int across = std::max(reach, model.dimension == 3 ? 4 : 8);
  const Position width{{std::max(across, std::min(model.grid.counts[0] / 4, 64)), across, across}};

  std::vector<std::pair<int, std::int64_t>> tile_of(model.cells.n_cells); // colour and number
  for (int cell = 0; cell < model.cells.n_cells; ++cell)
    for (int axis = 2; axis >= 0; --axis) {
      auto &[colour, tile] = tile_of[cell];
      colour = 2 * colour + positions[cell][axis] / width[axis] % 2;
      tile = tile * model.grid.counts[axis] + positions[cell][axis] / width[axis];
    }
  std::map<std::pair<int, std::int64_t>, std::vector<int>> tiles;
  const Phases phases(patches, matrix);
  for (int k = 0; k < patches.size(); ++k) {
    const auto [colour, tile] = tile_of[patches[k].cell];
    tiles[{8 * phases.of_patch[k] + colour, tile}].push_back(k);
  }
  colour_start.resize(8 * phases.count + 1);

  std::vector<int> order;
  for (const auto &[tile, members] : tiles) {
    tile_start.push_back(static_cast<int>(order.size()));
    order.insert(order.end(), members.begin(), members.end());
    std::fill(colour_start.begin() + tile.first + 1, colour_start.end(), tile_start.size());
  }
  tile_start.push_back(static_cast<int>(order.size()));
  return order;
}

void Smoother::factorise(const std::vector<int> &order) {
  const Layout &layout = matrix.layout;
  std::map<std::vector<int>, std::int64_t> shared;
  std::vector<int> key, to_factorise;
  std::int64_t total = 0;
  for (const int k : order) {
    // Patches have the same matrix when their rows have the same values, and they lie alike among the rows' cells.
    const Patch patch = patches[k];
    std::int64_t size = 0;
    bool may_share = layout.is_regular[patch.cell] != 0;
    key.clear();
    for (const int block : patch.blocks) {
      const Range cells = layout.cells_of_block[block];
      const int *own = std::find(cells.begin(), cells.end(), patch.cell);
      may_share = may_share && own != cells.end();
      key.insert(key.end(), {matrix.rows.original(block), static_cast<int>(own - cells.begin())});
      size += layout.size(block);
    }
    const std::int64_t start = may_share ? shared.try_emplace(key, total).first->second : total;
    if (start == total) {
      total += size * (size + 1) / 2;
      to_factorise.push_back(static_cast<int>(steps.size()));
    }
    steps.push_back({patch.blocks, start});
    largest_patch = std::max(largest_patch, static_cast<int>(size));
  }

  matrix.workers.check_memory(8. * static_cast<double>(total) + 120. * layout.n_unknowns(), "The iterative solver");
  factors = LargeArray<double>(total);
  matrix.workers.together([&] {
    matrix.workers.for_each(
        static_cast<int>(to_factorise.size()), 8, [] { return std::array<Dense, 2>(); },
        [&](const int k, std::array<Dense, 2> &scratch) {
          const Step &step = steps[to_factorise[k]];
          matrix.rows.extract(step.blocks, scratch[0]);
          inverse_factor(scratch[0], scratch[1], factors.get() + step.factor);
        });
  });
}

void Smoother::sweep(const bool is_forward, const Vector &right_hand_side, Vector &solution) const {
  const Layout &layout = matrix.layout;
  const auto relax = [&](const Step &step, const Step &next, double *residual, double *correction) {
    int size = 0;
    for (const int &block : step.blocks) {
      matrix.rows.prefetch(*(&block + 1 == step.blocks.last ? next.blocks.first : &block + 1));
      matrix.rows.multiply(block, solution.data(), residual + size);
      for (int unknown = layout.first[block]; unknown < layout.first[block + 1]; ++unknown, ++size)
        residual[size] = right_hand_side[unknown] - residual[size];
    }
    apply_inverse(size, factors.get() + step.factor, residual, correction);
    for (const int block : step.blocks)
      for (int unknown = layout.first[block]; unknown < layout.first[block + 1]; ++unknown)
        solution[unknown] += *correction++;
  };

  const auto relax_colour = [&](const int colour) {
    const int first_tile = colour_start[colour];
    matrix.workers.for_each(
        colour_start[colour + 1] - first_tile, 1, [&] { return Vector(2 * largest_patch); },
        [&](const int index, Vector &buffer) {
          const int begin = tile_start[first_tile + index], end = tile_start[first_tile + index + 1];
          const auto step = [&](const int k) -> const Step & { return steps[is_forward ? k : begin + end - 1 - k]; };
          for (int k = begin; k < end; ++k)
            relax(step(k), step(std::min(k + 1, end - 1)), buffer.data(), buffer.data() + largest_patch);
        });
  };

  const int n_colours = static_cast<int>(colour_start.size()) - 1;
  for (int first = 0; first < n_colours; first += 8)
    matrix.partition.change(solution, [&] {
      for (int turn = first; turn < first + 8; ++turn)
        relax_colour(is_forward ? turn : n_colours - 1 - turn);
    });
}

} // namespace agfem::internal
