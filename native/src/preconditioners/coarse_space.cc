#include "coarse_space.h"

#include "kernels/extension.h"

#include <algorithm>
#include <map>

namespace agfem::internal {

namespace {

// The values of the multilinear functions at the nodes of a Lagrangian basis.
class NodalWeights {
public:
  using Terms = std::vector<std::pair<int, double>>; // a vertex and its weight

  NodalWeights(const Model &model, const Layout &layout, const std::vector<int> &node_of)
      : model(model), layout(layout), node_of(node_of) {
    for (int function = 0; function < model.n_functions; ++function)
      if (model.is_vertex(function))
        corners.push_back(function);
  }

  // Adds factor times the terms of an unknown.
  void add(const int unknown, const double factor, Terms &terms) {
    const agfem_basis &basis = model.space.basis;
    const Model::Slot slot = model.slot(unknown);
    if (layout.n_axes[layout.block_of[unknown]] == 0)
      return add_vertex(node_of[layout.block_of[unknown]], factor, terms);
    for (const int corner : corners) {
      double weight = 1;
      for (int axis = 0; axis < model.dimension; ++axis) {
        const double node = basis.nodes[basis.factors[3 * slot.function + axis]];
        weight *= basis.factors[3 * corner + axis] == 0 ? 1 - node : node;
      }
      if (weight < negligible)
        continue;
      const int dof = model.dofs(slot.cell, slot.component)[corner];
      if (dof < layout.n_unknowns())
        add_vertex(node_of[layout.block_of[dof]], factor * weight, terms);
      else if (dof >= model.n_unknowns())
        for (const auto &[vertex, share] : hanging_corner(dof))
          add_vertex(vertex, factor * weight * share, terms);
    }
  }

private:
  static constexpr double negligible = 1e-12;

  static void add_vertex(const int vertex, const double weight, Terms &terms) {
    if (vertex < 0)
      return;
    const auto found = std::find_if(terms.begin(), terms.end(), [&](const auto &term) { return term.first == vertex; });
    (found == terms.end() ? terms.emplace_back(vertex, 0) : *found).second += weight;
  }

  // A corner that its own row leads back to counts as zero there, which ends the recursion.
  const Terms &hanging_corner(const int dof) {
    const auto [entry, is_new] = known.try_emplace(dof);
    if (is_new) {
      Terms terms;
      for_each_term(model, Part::function, dof, [&](const int unknown, const double weight) {
        if (unknown < layout.n_unknowns())
          add(unknown, weight, terms);
      });
      std::copy_if(terms.begin(), terms.end(), std::back_inserter(entry->second),
                   [](const auto &term) { return std::abs(term.second) > negligible; });
    }
    return entry->second;
  }

  const Model &model;
  const Layout &layout;
  const std::vector<int> &node_of;
  std::vector<int> corners;
  std::map<int, Terms> known;
};

// In a hierarchical basis, one-dimensional function 1 is the quadratic bubble.
bool is_lowest_mode(const Model &model, const int function) {
  const std::int32_t *factors = model.space.basis.factors + 3 * function;
  return std::all_of(factors, factors + 3,
                     [&](const int factor) { return factor <= 1 || factor == model.modes.order; });
}

} // namespace

CoarseSpace::CoarseSpace(const Model &model, const Layout &layout, const std::vector<char> &is_active,
                         const int degree) {
  std::vector<int> node_of(layout.n_blocks(), -1);
  for (int block = 0; block < layout.n_blocks(); ++block)
    if (layout.n_axes[block] < degree && is_active[block] != 0) {
      node_of[block] = static_cast<int>(nodes.size());
      nodes.push_back(block);
    }

  NodalWeights nodal(model, layout, node_of);
  NodalWeights::Terms terms;
  for (int unknown = 0; unknown < layout.n_unknowns(); coarse_of.close_row(), ++unknown) {
    const int block = layout.block_of[unknown];
    terms.clear();
    if (model.space.basis.is_hierarchical == 0 && is_active[block] != 0)
      nodal.add(unknown, 1, terms);
    else if (node_of[block] >= 0 && is_lowest_mode(model, model.slot(unknown).function))
      terms.emplace_back(node_of[block], 1);
    for (const auto &[node, weight] : terms) {
      coarse_of.entries.push_back(node * model.n_components + model.slot(unknown).component);
      weights.push_back(weight);
    }
  }
}

std::vector<double> free_motions(const Model &model, const Layout &layout, const std::vector<int> &vertices) {
  if (!model.is_elastic())
    return std::vector<double>(vertices.size(), 1);
  const int dimension = model.dimension, n_rotations = dimension == 3 ? 3 : 1;
  const std::size_t n = vertices.size() * dimension;
  std::vector<double> motions((dimension + n_rotations) * n);
  for (std::size_t v = 0; v < vertices.size(); ++v) {
    const Model::Slot slot = model.slot(layout.first[vertices[v]]);
    std::array<double, 3> x{};
    for (int axis = 0; axis < dimension; ++axis) {
      const auto &[level, position] = model.elements.tree_cells[slot.cell];
      const double node = position[axis] + (model.space.basis.factors[3 * slot.function + axis] > 0);
      const Lengths &size = model.cell_size(slot.cell);
      x[axis] = (std::ldexp(node, -level) - model.grid.counts[axis] / 2.) * size[axis] / size[0];
      motions[axis * n + v * dimension + axis] = 1;
    }
    for (int a = 0; a < n_rotations; ++a) {
      const int b = (a + 1) % dimension;
      motions[(dimension + a) * n + v * dimension + a] = -x[b];
      motions[(dimension + a) * n + v * dimension + b] = x[a];
    }
  }
  return motions;
}

} // namespace agfem::internal
