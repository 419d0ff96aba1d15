// The sets of the program's free dofs that the preconditioner solves for at once.
//
// Extension ties the functions of neighbouring roots so closely together that no root can be relaxed alone. So a patch
// at the boundary holds every free dof that lives on an aggregate. That is not enough for the Lagrangian basis, whose
// functions grow wildly beyond their root, nor for a slanted thin wall, in which functions of little energy span
// several cells. So the aggregates around each vertex at the boundary share a patch too.
#ifndef AGFEM_DEALII_PATCHES_H
#define AGFEM_DEALII_PATCHES_H

#include <agfem/dealii/program_dofs.h>

#include <set>
#include <unordered_map>

namespace AgFem::internal {

template <int dim>
class Patches {
  using Cell = typename dealii::DoFHandler<dim>::active_cell_iterator;

public:
  /// Each owned free dof is in a patch at least.
  Patches(const Cut<dim> &cut, const dealii::DoFHandler<dim> &dof_handler,
          const dealii::AffineConstraints<double> &constraints, const bool is_hierarchical)
      : cut(cut), constraints(constraints), owned(dof_handler.locally_owned_dofs()), is_covered(owned.n_elements()) {
    for (const Cell &cell : dof_handler.active_cell_iterators())
      if (!cell->is_artificial() && cut.find(*cell) >= 0)
        add_to_aggregate(cell);
    add_stars();
    for (const auto &[root, aggregate] : aggregates)
      if (aggregate.is_relaxed_here &&
          (aggregate.has_boundary || (is_hierarchical && dim == 3 && has_cell_modes(aggregate.members[0]))))
        add_aggregate(aggregate.members);
    for (const Cell &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        add_rest_of(cell);
  }

  /// The dofs of other ranks that are in a patch.
  dealii::IndexSet ghosts() const {
    std::set<Dof> found;
    for (const std::vector<Dof> &patch : all)
      std::copy_if(patch.begin(), patch.end(), std::inserter(found, found.end()),
                   [&](const Dof dof) { return !owned.is_element(dof); });
    dealii::IndexSet result(owned.size());
    result.add_indices(found.begin(), found.end());
    return result;
  }

  std::vector<std::vector<Dof>> all;

private:
  /// An aggregate with more free dofs than this many cells have gets a patch for each cell: its factors would cost more
  /// than the rest of a sweep.
  static constexpr unsigned int largest_in_cells = 6;

  /// The factors of a larger star would take over 9 MB. In 3D this keeps them up to degree 5, or 3 for a displacement.
  static constexpr std::size_t largest_star = 1500;

  /// As far as its cells are owned or ghosts.
  struct Aggregate {
    std::vector<Cell> members;
    std::optional<Cell> root;
    bool has_boundary = false, is_cut = false, is_relaxed_here = false;
  };

  /// The roots of the cells at a vertex, and the lowest rank that owns one of those cells.
  struct Star {
    std::set<int> roots;
    dealii::types::subdomain_id rank = dealii::numbers::invalid_subdomain_id;
    bool is_relaxed_here = false;
  };

  void add_to_aggregate(const Cell &cell) {
    const int place = cut.find(*cell), root = cut.view.cells.root[place];
    Aggregate &aggregate = aggregates[root];
    aggregate.members.push_back(cell);
    if (place == root)
      aggregate.root = cell;
    aggregate.is_cut |= cut.view.cells.rule[place] >= 0;
    aggregate.has_boundary |= aggregate.is_cut || !cut.patches_of(*cell).empty();
    aggregate.is_relaxed_here |= cell->is_locally_owned();
    for (const unsigned int vertex : cell->vertex_indices()) {
      Star &star = stars[cell->vertex_index(vertex)];
      star.roots.insert(root);
      if (cell->subdomain_id() <= star.rank) {
        star.rank = cell->subdomain_id();
        star.is_relaxed_here = cell->is_locally_owned();
      }
    }
  }

  /// The stars in which two cut aggregates meet, but for those that are part of another.
  std::vector<std::set<int>> choose_stars() const {
    std::set<std::set<int>> candidates;
    for (const auto &[vertex, star] : stars)
      if (star.is_relaxed_here &&
          std::count_if(star.roots.begin(), star.roots.end(), [&](int root) { return aggregates.at(root).is_cut; }) > 1)
        candidates.insert(star.roots);
    std::map<int, std::vector<const std::set<int> *>> around;
    for (const std::set<int> &roots : candidates)
      for (const int root : roots)
        around[root].push_back(&roots);

    std::vector<std::set<int>> chosen;
    for (const std::set<int> &roots : candidates) {
      const auto &others = around.at(*roots.begin());
      if (std::none_of(others.begin(), others.end(), [&](const std::set<int> *other) {
            return other != &roots && std::includes(other->begin(), other->end(), roots.begin(), roots.end());
          }))
        chosen.push_back(roots);
    }
    return chosen;
  }

  // A star has the free dofs of its roots that no other root has. Of a root beyond the ghost cells, it has all.
  void add_stars() {
    std::unordered_map<Dof, int> n_roots;
    for (const auto &[root, aggregate] : aggregates)
      for (const Dof dof : aggregate.root ? dofs_of(*aggregate.root) : std::vector<Dof>())
        ++n_roots[dof];
    for (const std::set<int> &roots : choose_stars()) {
      std::map<Dof, int> n_in_star;
      for (const int root : roots) {
        const Aggregate &aggregate = aggregates.at(root);
        for (const Dof dof : aggregate.root ? dofs_of(*aggregate.root) : free_dofs_on(aggregate.members))
          ++n_in_star[dof];
      }
      std::vector<Dof> patch;
      for (const auto &[dof, count] : n_in_star)
        if (count >= n_roots[dof] && !constraints.is_constrained(dof))
          patch.push_back(dof);
      if (patch.size() <= largest_star)
        add(patch);
    }
  }

  static std::vector<Dof> dofs_of(const Cell &cell) {
    std::vector<Dof> dofs(cell->get_fe().n_dofs_per_cell());
    cell->get_dof_indices(dofs);
    return dofs;
  }

  // Such modes are far from orthogonal to those of the faces around them.
  bool has_cell_modes(const Cell &cell) const {
    const std::vector<Dof> dofs = dofs_of(cell);
    return std::any_of(dofs.end() - cell->get_fe().template n_dofs_per_object<dim>(), dofs.end(),
                       [&](const Dof dof) { return !constraints.is_constrained(dof); });
  }

  std::vector<Dof> free_dofs_on(const std::vector<Cell> &cells) const {
    std::vector<Dof> found;
    for (const Cell &cell : cells) {
      for (const Dof dof : dofs_of(cell)) {
        if (const auto *entries = constraints.get_constraint_entries(dof))
          for (const auto &entry : *entries)
            found.push_back(entry.first);
        else
          found.push_back(dof);
      }
    }
    std::sort(found.begin(), found.end());
    return {found.begin(), std::unique(found.begin(), found.end())};
  }

  void add_aggregate(const std::vector<Cell> &members) {
    const std::vector<Dof> dofs = free_dofs_on(members);
    if (dofs.size() <= largest_in_cells * members[0]->get_fe().n_dofs_per_cell())
      return add(dofs);
    for (const Cell &cell : members)
      if (cell->is_locally_owned())
        add(free_dofs_on({cell}));
  }

  void add_rest_of(const Cell &cell) {
    std::vector<Dof> rest;
    for (const Dof dof : dofs_of(cell))
      if (owned.is_element(dof) && !is_covered[owned.index_within_set(dof)] && !constraints.is_constrained(dof))
        rest.push_back(dof);
    std::sort(rest.begin(), rest.end());
    add(rest);
  }

  void add(const std::vector<Dof> &patch) {
    for (const Dof dof : patch)
      if (owned.is_element(dof))
        is_covered[owned.index_within_set(dof)] = true;
    if (!patch.empty())
      all.push_back(patch);
  }

  const Cut<dim> &cut;
  const dealii::AffineConstraints<double> &constraints;
  const dealii::IndexSet &owned;
  std::vector<bool> is_covered;
  std::map<int, Aggregate> aggregates;
  std::map<unsigned int, Star> stars;
};

} // namespace AgFem::internal

#endif
