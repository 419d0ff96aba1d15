// One cut of one triangulation: the library's active cells, matched with deal.II's.
#ifndef AGFEM_DEALII_CUT_H
#define AGFEM_DEALII_CUT_H

#include <agfem/convert.h>
#include <agfem/dealii/lattice.h>
#include <agfem/dealii/shape.h>

#include <algorithm>
#include <cctype>
#include <iostream>
#include <numeric>

namespace AgFem::internal {

/// What an InterfaceMesh calls its two shapes.
inline constexpr const char *domain_name = "agfem_domain", *inclusion_name = "agfem_inclusion";

template <int dim>
class Cut {
public:
  /// Collective.
  Cut(const dealii::Triangulation<dim> &triangulation, const Shape<dim> &domain, const agfem_cut_options &options,
      const bool print_warnings)
      : lattice(triangulation), triangulation(&triangulation), print_warnings(print_warnings),
        places(triangulation.n_active_cells(), -1) {
    if (!lattice.fills_box)
      check_that_mesh_covers(domain.get_solid(), options);
    cut_leaves(domain.get_solid(), options);
    check(agfem_cut_get(handle.get(), &view));
    check(agfem_cut_get_leaves(handle.get(), &leaves));
    for (const auto &cell : triangulation.active_cell_iterators())
      if (!cell->is_artificial())
        places[cell->active_cell_index()] = find(lattice.frame(*cell).leaf);
    list_selectors();
    warnings = announce(view.warnings);
  }

  Leaf leaf(const int place) const { return Leaf::from(leaves.leaves[place]); }

  /// The place of a cell among the active cells, or -1.
  int find(const Leaf &wanted) const {
    const agfem_leaf_id *const begin = leaves.leaves, *const end = begin + view.cells.n_cells;
    const auto *found = std::partition_point(begin, end, [&](auto &leaf) { return Leaf::from(leaf) < wanted; });
    return found == end || wanted < Leaf::from(*found) ? -1 : int(found - begin);
  }

  int find(const dealii::CellAccessor<dim> &cell) const {
    AssertThrow(&cell.get_triangulation() == triangulation && cell.is_active() && !cell.is_artificial(),
                ExcBadInput("The cell must be an active cell, owned or ghost, of the triangulation that was cut."));
    return places[cell.active_cell_index()];
  }

  /// The share of an active cell that is in the domain.
  double fraction(const int place) const {
    if (view.cells.rule[place] < 0)
      return 1;
    const agfem_volume_rule &rule = view.cells.rules[view.cells.rule[place]];
    return std::max(std::accumulate(rule.weights, rule.weights + rule.n_points, 0.), 0.) /
           agfem::internal::cell_volume<dim>(lattice.grid_at(leaf(place).level));
  }

  /// The grid to whose cells the rules of this one refer.
  agfem_grid grid_of(const dealii::CellAccessor<dim> &cell) const {
    return lattice.grid_at(lattice.frame(cell).leaf.level);
  }

  std::vector<const agfem_surface_patch *> patches_of(const dealii::CellAccessor<dim> &cell) const {
    std::vector<const agfem_surface_patch *> patches;
    if (const int active = find(cell); active >= 0)
      for (int patch = view.cells.patch_start[active]; patch < view.cells.patch_start[active + 1]; ++patch)
        patches.push_back(view.cells.patches + patch);
    return patches;
  }

  /// Turns points or directions from the grid's axes to the cell's own.
  template <typename Vector>
  std::vector<Vector> to_cell(std::vector<Vector> vectors, const dealii::CellAccessor<dim> &cell) const {
    for (Vector &vector : vectors)
      vector = lattice.frame(cell).to_cell(vector);
    return vectors;
  }

  dealii::NonMatching::ImmersedSurfaceQuadrature<dim>
  surface_rule(const std::vector<const agfem_surface_patch *> &patches, const dealii::CellAccessor<dim> &cell) const {
    dealii::NonMatching::ImmersedSurfaceQuadrature<dim> rule;
    for (const agfem_surface_patch *patch : patches)
      agfem::append_patch<dim>(grid_of(cell), *patch, rule);
    return {to_cell(rule.get_points(), cell), rule.get_weights(), to_cell(rule.get_normal_vectors(), cell)};
  }

  /// For each tag, whether a selector picks it.
  const std::vector<bool> &tags_of(const std::string &selector) const {
    const auto found = selections.find(lower_case(selector));
    if (found != selections.end())
      return found->second;
    std::string known;
    for (const auto &selection : selections)
      known += (known.empty() ? "" : ", ") + selection.first;
    AssertThrow(false, ExcBadInput("No part of the boundary is called \"" + selector +
                                   "\". Name shapes with Shape::named(). The names are: " + known.substr(0, 1000)));
  }

  /// Collective. The warnings of all ranks, which rank 0 prints.
  std::vector<std::string> announce(const agfem_strings &local) const {
    std::vector<char> letters;
    for (const std::string &sentence : to_strings(local))
      letters.insert(letters.end(), sentence.c_str(), sentence.c_str() + sentence.size() + 1);
    std::vector<std::string> all;
    for (const std::vector<char> &sent : lattice.ranks.gather(letters)) {
      for (std::size_t start = 0; start < sent.size();) {
        const std::string sentence = &sent[start];
        start += sentence.size() + 1;
        if (std::find(all.begin(), all.end(), sentence) == all.end())
          all.push_back(sentence);
      }
    }
    if (print_warnings && lattice.ranks.own == 0)
      for (const std::string &sentence : all)
        std::cerr << "AgFem warning: " << sentence << '\n';
    return all;
  }

  Lattice<dim> lattice;
  std::shared_ptr<const agfem_cut> handle;
  agfem_cut_view view{};
  agfem_leaf_view leaves{};
  std::vector<std::string> warnings;

private:
  static std::string lower_case(std::string text) {
    for (char &letter : text)
      letter = char(std::tolower(static_cast<unsigned char>(letter)));
    return text;
  }

  void list_selectors() {
    selections["all"].assign(view.n_tags, true);
    for (const std::string &selector : to_strings(view.selectors))
      selections[lower_case(selector)].resize(view.n_tags);
    for (int tag = 0; tag < view.n_tags; ++tag) {
      for (const std::string &name : to_strings(view.tag_names[tag])) {
        std::vector<bool> &picked = selections[lower_case(name)];
        picked.resize(view.n_tags);
        picked[tag] = true;
      }
    }
    if (selections.count(inclusion_name) != 0)
      select_interface();
  }

  // A face of the inclusion that is flush with the domain's, or with a wall, has nothing beyond it.
  void select_interface() {
    std::vector<bool> is_interface = selections.at(inclusion_name);
    for (const auto &[name, is_picked] : selections)
      for (int tag = 0; tag < view.n_tags && (name == domain_name || name.rfind("grid.", 0) == 0); ++tag)
        is_interface[tag] = is_interface[tag] && !is_picked[tag];
    selections["interface"] = is_interface;
    is_interface.flip();
    selections["boundary"] = is_interface;
  }

  /// Collective. The exception of a level set comes before the library's account of it.
  template <typename Create>
  std::shared_ptr<const agfem_cut> make(const Solid &solid, const Create &create) const {
    return own(agfem_cut_destroy, [&](auto out) {
      const agfem_status status = create(out);
      if (status != AGFEM_OK) {
        lattice.ranks.together([&] {
          for (const auto &callback : solid.callbacks)
            callback->rethrow();
        });
      }
      return status;
    });
  }

  void cut_leaves(const Solid &solid, const agfem_cut_options &options) {
    std::vector<agfem_leaf_id> given, ghosts;
    for (const auto &cell : triangulation->active_cell_iterators())
      if (!cell->is_artificial())
        (cell->is_locally_owned() ? given : ghosts).push_back(lattice.frame(*cell).leaf.flat());
    Exchange exchange{lattice.ranks, {}};
    agfem_partition partition{};
    partition.n_owned = given.size();
    partition.n_ghosts = ghosts.size();
    given.insert(given.end(), ghosts.begin(), ghosts.end());
    partition.leaves = given.data();
    partition.rank = lattice.ranks.own;
    partition.n_ranks = lattice.ranks.count;
    partition.exchange = Exchange::call;
    partition.context = &exchange;
    handle = make(solid, [&](auto out) {
      return agfem_cut_create_on_leaves(solid.handle.get(), &lattice.grid, &options, &partition, out);
    });
  }

  // The cheapest cut of the whole box tells which cells the domain meets.
  void check_that_mesh_covers(const Solid &solid, agfem_cut_options options) const {
    options.order = 1;
    options.roots = AGFEM_ROOTS_AUTO;
    const auto whole =
        make(solid, [&](auto out) { return agfem_cut_create(solid.handle.get(), &lattice.grid, &options, out); });
    agfem_cut_view met{};
    agfem_leaf_view met_leaves{};
    check(agfem_cut_get(whole.get(), &met));
    check(agfem_cut_get_leaves(whole.get(), &met_leaves));
    std::set<Leaf> covered;
    for (const auto &cell : triangulation->active_cell_iterators())
      covered.insert(lattice.frame(*cell).leaf.coarsest());
    for (int place = 0; place < met.cells.n_cells; ++place) {
      const Leaf needed = Leaf::from(met_leaves.leaves[place]);
      AssertThrow(covered.count(needed) != 0,
                  ExcUnsupported("The domain reaches " + to_text(lattice.center(needed)) +
                                 ", where the triangulation has no cell. Fill its box, or cut the domain back."));
    }
  }

  const dealii::Triangulation<dim> *triangulation;
  bool print_warnings;
  std::vector<int> places;
  std::map<std::string, std::vector<bool>> selections;
};

} // namespace AgFem::internal

#endif
