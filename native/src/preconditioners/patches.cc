#include "patches.h"

#include <algorithm>

namespace agfem::internal {

namespace {

// An aggregate with more unknowns than this many cells have gets a patch for each cell instead.
constexpr int largest_in_cells = 6;

// With face or cell modes of a high total degree, neighbouring blocks are far from orthogonal.
bool needs_cell_patches(const Model &model) {
  const int m = model.modes.order;
  const bool is_tensor_product = model.n_functions == (m + 1) * (m + 1) * (model.dimension == 3 ? m + 1 : 1);
  return model.space.basis.is_hierarchical != 0 && model.dimension == 3 && m >= (is_tensor_product ? 2 : 6);
}

// Whether no vertex of the cell is surrounded by cells. Such a layer bends, which ties all modes of a cell together.
bool is_in_single_layer(const Model &model, const Layout &layout, const int cell) {
  const Range blocks = layout.blocks_of_cell[cell];
  return model.is_elastic() && std::none_of(blocks.begin(), blocks.end(), [&](const int block) {
           return layout.n_axes[block] == 0 && layout.cells_of_block[block].size() >= 1 << model.dimension;
         });
}

} // namespace

Patches::Patches(const Model &model, const Layout &layout, const std::vector<char> &is_active,
                 const std::vector<bool> &owns_cell) {
  std::vector<char> is_covered(layout.n_blocks());
  std::vector<int> found;
  const auto gather = [&](const Range some_cells) {
    found.clear();
    for (const int cell : some_cells)
      for (const int block : layout.blocks_of_cell[cell])
        if (is_active[block] != 0)
          found.push_back(block);
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    int n_unknowns = 0;
    for (const int block : found)
      n_unknowns += layout.size(block);
    return n_unknowns;
  };
  const auto add_found = [&](const int cell, const int leader) {
    for (const int block : found)
      is_covered[block] = 1;
    if (found.empty() || !owns_cell[leader])
      return;
    blocks.entries.insert(blocks.entries.end(), found.begin(), found.end());
    blocks.close_row();
    cells.push_back(cell);
  };

  Lists root_of;
  for (int cell = 0; cell < model.cells.n_cells; root_of.close_row(), ++cell)
    root_of.entries.push_back(model.cells.root[cell]);
  const Lists members = root_of.transposed(model.cells.n_cells);
  const bool is_everywhere = needs_cell_patches(model);
  for (int root = 0; root < model.cells.n_cells; ++root) {
    const Range aggregate = members[root];
    if (aggregate.size() == 1 && !is_everywhere && !model.is_cut(root) && !model.needs_penalty(root) &&
        !is_in_single_layer(model, layout, root))
      continue;
    if (gather(aggregate) <= largest_in_cells * model.n_components * model.n_functions) {
      add_found(root, root);
      continue;
    }
    for (const int &cell : aggregate) {
      gather({&cell, &cell + 1});
      add_found(cell, root);
    }
  }

  // The penalty on the jump ties the two sides of an interface together.
  for (int i = 0; i < model.elements.n_interfaces; ++i) {
    const int both = model.cells.n_cells + i, first = model.elements.interfaces[i].cell;
    gather({&both, &both + 1});
    found.erase(std::remove_if(found.begin(), found.end(), [&](int block) { return !layout.has_rows(block); }),
                found.end());
    if (owns_cell[first])
      add_found(first, first);
  }

  for (int block = 0; block < layout.n_blocks(); ++block)
    if (is_covered[block] == 0 && is_active[block] != 0) {
      found.assign(1, block);
      const int cell = model.slot(layout.first[block]).cell;
      add_found(cell, cell);
    }
}

} // namespace agfem::internal
