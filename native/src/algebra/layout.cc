#include "layout.h"

#include "kernels/extension.h"
#include "parallel/ranks.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace agfem::internal {

namespace {

// The root of each body that conducts most: a soft one would hold a stiff body too loosely for rounding.
std::vector<int> choose_anchors(const Model &model, const agfem_share *share) {
  std::vector<int> anchors(model.equation.n_floating, -1);
  std::vector<double> best(anchors.size());
  for (int cell = 0; cell < model.cells.n_cells && !anchors.empty(); ++cell) {
    const int body = model.equation.floating[cell];
    if (body < 0 || !model.is_root(cell) || (share != nullptr && share->cell_duty[cell] != AGFEM_DUTY_OWN))
      continue;
    const agfem_material &material = model.material(cell);
    const double grip = model.volume(cell) * (material.varies == 0 ? material.modulus : 1);
    if (grip > best[body]) {
      best[body] = grip;
      anchors[body] = cell;
    }
  }
  for (std::size_t body = 0; share != nullptr && body < anchors.size(); ++body) {
    const bool is_best = ranks::max(best[body]) == best[body] && anchors[body] >= 0;
    const double first = -ranks::max(is_best ? -static_cast<double>(share->cell_index[anchors[body]]) : -HUGE_VAL);
    const std::int32_t *begin = share->cell_index, *end = begin + model.cells.n_cells;
    const std::int32_t *found = std::find(begin, end, first);
    anchors[body] = found != end ? static_cast<int>(found - begin) : -1;
  }
  return anchors;
}

bool has_shared_matrix(const Model &model, const int cell) {
  const std::int32_t *dofs = model.dofs(cell);
  const agfem_patch_role *roles = model.equation.roles;
  return model.is_root(cell) && model.sides_of[cell].size() == 0 &&
         std::all_of(dofs, dofs + model.n_components * model.n_functions,
                     [&](const int dof) { return dof < model.space.n_free; }) &&
         std::all_of(roles + model.cells.patch_start[cell], roles + model.cells.patch_start[cell + 1],
                     [](const agfem_patch_role &role) { return role.condition < 0; });
}

} // namespace

Layout::Layout(const Model &model, const Workers &workers, const agfem_share *share, const bool has_regular_cells)
    : first(model.elements.first_unknown, model.elements.first_unknown + model.elements.n_faces),
      block_of(model.space.n_free), n_axes(model.elements.n_axes, model.elements.n_axes + model.elements.n_faces),
      kind(model.cells.n_cells + model.elements.n_interfaces, -1), anchors(choose_anchors(model, share)) {
  first.push_back(model.space.n_free);
  for (int block = 0; block < n_blocks(); ++block)
    std::fill_n(block_of.begin() + first[block], size(block), block);

  std::vector<std::vector<int>> blocks(model.cells.n_cells);
  struct Workspace {
    std::vector<int> last_cell, found;
  };
  workers.for_each(
      model.cells.n_cells, 256,
      [&] {
        return Workspace{std::vector<int>(n_blocks(), -1), {}};
      },
      [&](const int cell, Workspace &workspace) {
        if (!is_integrated(share, cell))
          return;
        const auto add = [&](const int unknown, double) {
          if (unknown < n_unknowns() && std::exchange(workspace.last_cell[block_of[unknown]], cell) != cell)
            workspace.found.push_back(block_of[unknown]);
        };
        workspace.found.clear();
        std::for_each_n(model.dofs(cell), model.n_components * model.n_functions, [&](const int dof) {
          for_each_term(model, Part::function, dof, add);
          if (model.is_weak())
            for_each_term(model, Part::distance, dof, add);
        });
        std::sort(workspace.found.begin(), workspace.found.end());
        blocks[cell] = workspace.found;
        if (has_regular_cells && has_shared_matrix(model, cell))
          kind[cell] = model.kind(cell);
      });
  for (const std::vector<int> &list : blocks) {
    blocks_of_cell.entries.insert(blocks_of_cell.entries.end(), list.begin(), list.end());
    blocks_of_cell.close_row();
  }
  for (int i = 0; i < model.elements.n_interfaces; blocks_of_cell.close_row(), ++i)
    if (const agfem_interface &interface = model.elements.interfaces[i]; is_integrated(share, interface))
      std::merge(blocks[interface.cell].begin(), blocks[interface.cell].end(), blocks[interface.other].begin(),
                 blocks[interface.other].end(), std::back_inserter(blocks_of_cell.entries));
  cells_of_block = blocks_of_cell.transposed(n_blocks());
  if (share != nullptr) {
    const Lists all = std::exchange(cells_of_block, {});
    for (int block = 0; block < n_blocks(); cells_of_block.close_row(), ++block)
      if (share->unknown_duty[first[block]] != AGFEM_DUTY_NONE)
        cells_of_block.entries.insert(cells_of_block.entries.end(), all[block].begin(), all[block].end());
  }
  for (const int cell : anchors)
    if (cell >= 0)
      kind[cell] = -1;
}

} // namespace agfem::internal
