#include "tiles.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace agfem::internal {

namespace {

// The patches of each tile, by phase and level. Tiles of the same parity come together, since they seldom interact.
Lists group_in_tiles(const Model &model, const Patches &patches, const Phases &phases) {
  // Neighbouring patches share rows, which a large tile finds in the cache. Memory runs along x, so tiles are long that
  // way. A small model has small ones, to leave each thread some.
  const double across = std::pow(model.cells.n_cells, 1. / model.dimension);
  std::array<int, 3> width{};
  width.fill(std::clamp(static_cast<int>(across / 3), 2, model.dimension == 3 ? 4 : 8));
  width[0] = std::clamp(static_cast<int>(across / 4), width[0], 64);

  std::map<std::array<std::int64_t, 6>, std::vector<int>> members;
  for (int k = 0; k < patches.size(); ++k) {
    const auto &[level, position] = model.elements.tree_cells[patches[k].cell];
    const std::int64_t x = position[0] / width[0], y = position[1] / width[1], z = position[2] / width[2];
    members[{phases.of_patch[k], level, x % 2 + y % 2 * 2 + z % 2 * 4, z, y, x}].push_back(k);
  }
  Lists tiles;
  for (const auto &[key, own] : members) {
    tiles.entries.insert(tiles.entries.end(), own.begin(), own.end());
    tiles.close_row();
  }
  return tiles;
}

// For each tile, the earlier ones that it interacts with: both have a block in some cell.
std::vector<std::set<int>> earlier_rivals(const Lists &tiles, const Patches &patches, const Layout &layout) {
  Lists blocks_of_tile;
  for (int tile = 0; tile < tiles.size(); blocks_of_tile.close_row(), ++tile)
    for (const int k : tiles[tile])
      blocks_of_tile.entries.insert(blocks_of_tile.entries.end(), patches[k].blocks.begin(), patches[k].blocks.end());
  const Lists tiles_of_block = blocks_of_tile.transposed(layout.n_blocks());

  std::vector<std::set<int>> rivals(tiles.size());
  std::vector<int> meeting, last_seen_in(tiles.size(), -1);
  for (int cell = 0; cell < layout.blocks_of_cell.size(); meeting.clear(), ++cell)
    for (const int block : layout.blocks_of_cell[cell])
      for (const int tile : tiles_of_block[block]) {
        if (last_seen_in[tile] == cell)
          continue;
        last_seen_in[tile] = cell;
        for (const int other : meeting)
          rivals[std::max(tile, other)].insert(std::min(tile, other));
        meeting.push_back(tile);
      }
  return rivals;
}

} // namespace

Tiles::Tiles(const Model &model, const Patches &patches, const Matrix &matrix) {
  const Phases phases(patches, matrix);
  const Lists tiles = group_in_tiles(model, patches, phases);
  const std::vector<std::set<int>> rivals = earlier_rivals(tiles, patches, matrix.layout);

  // Each tile takes the first colour of its phase that none of its rivals has.
  std::vector<std::vector<int>> colours;
  std::vector<int> colour_of(tiles.size());
  for (int phase = 0, tile = 0; phase < phases.count; ++phase) {
    phase_start.push_back(static_cast<int>(colours.size()));
    for (; tile < tiles.size() && phases.of_patch[*tiles[tile].begin()] == phase; ++tile) {
      int &colour = colour_of[tile] = phase_start.back();
      while (
          std::any_of(rivals[tile].begin(), rivals[tile].end(), [&](int rival) { return colour_of[rival] == colour; }))
        ++colour;
      colours.resize(std::max<std::size_t>(colours.size(), colour + 1));
      colours[colour].push_back(tile);
    }
  }
  phase_start.push_back(static_cast<int>(colours.size()));

  for (const std::vector<int> &colour : colours) {
    colour_start.push_back(static_cast<int>(tile_start.size()));
    for (const int tile : colour) {
      tile_start.push_back(static_cast<int>(order.size()));
      order.insert(order.end(), tiles[tile].begin(), tiles[tile].end());
    }
  }
  colour_start.push_back(static_cast<int>(tile_start.size()));
  tile_start.push_back(static_cast<int>(order.size()));
}

} // namespace agfem::internal
