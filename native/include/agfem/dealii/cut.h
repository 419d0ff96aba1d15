// One cut of one triangulation: the library's active cells, matched with deal.II's.
#ifndef AGFEM_DEALII_CUT_H
#define AGFEM_DEALII_CUT_H

#include <agfem/dealii/lattice.h>
#include <agfem/dealii/shape.h>

#include <algorithm>
#include <cctype>
#include <iostream>

namespace AgFem::internal {

template <int dim>
class Cut {
public:
  /// Collective.
  Cut(const dealii::Triangulation<dim> &triangulation, const Shape<dim> &domain, agfem_cut_options options,
      const bool print_warnings)
      : lattice(triangulation), triangulation(&triangulation), print_warnings(print_warnings) {
    options.has_block = lattice.ranks.is_parallel();
    std::copy_n(lattice.block_from.begin(), dim, options.block_from);
    std::copy_n(lattice.block_to.begin(), dim, options.block_to);
    lattice.ranks.together([&] {
      const Solid &solid = domain.get_solid();
      handle = own(agfem_cut_destroy, [&](auto out) {
        const agfem_status status = agfem_cut_create(solid.handle.get(), &lattice.grid, &options, out);
        if (status != AGFEM_OK)
          for (const auto &callback : solid.callbacks)
            callback->rethrow();
        return status;
      });
    });
    check(agfem_cut_get(handle.get(), &view));
    AssertThrow(lattice.ranks.max(view.cells.n_cells) > 0, ExcBadInput("The domain is empty within the mesh."));
    if (!lattice.fills_box)
      check_that_mesh_covers_domain();
    list_selectors();
    warnings = announce(view.warnings);
  }

  /// The place of a grid cell among the active cells, or -1.
  int find(const std::int64_t index) const {
    const std::int64_t *const begin = view.cells.grid_index, *const end = begin + view.cells.n_cells;
    const std::int64_t *const found = std::lower_bound(begin, end, index);
    return found != end && *found == index ? int(found - begin) : -1;
  }

  int find(const dealii::CellAccessor<dim> &cell) const {
    AssertThrow(&cell.get_triangulation() == triangulation && cell.is_active() && !cell.is_artificial(),
                ExcBadInput("The cell must be an active cell, owned or ghost, of the triangulation that was cut."));
    return find(lattice.frame(cell).index);
  }

  std::vector<const agfem_surface_patch *> patches_of(const dealii::CellAccessor<dim> &cell) const {
    std::vector<const agfem_surface_patch *> patches;
    if (const int active = find(cell); active >= 0)
      for (int patch = view.cells.patch_start[active]; patch < view.cells.patch_start[active + 1]; ++patch)
        patches.push_back(view.cells.patches + patch);
    return patches;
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
  }

  void check_that_mesh_covers_domain() const {
    std::vector<bool> is_covered(view.cells.n_cells);
    for (const auto &cell : triangulation->active_cell_iterators())
      if (const int active = find(*cell); active >= 0)
        is_covered[active] = true;
    const auto missing = std::find(is_covered.begin(), is_covered.end(), false) - is_covered.begin();
    AssertThrow(missing == view.cells.n_cells,
                ExcUnsupported("The domain reaches " + to_text(lattice.center(view.cells.grid_index[missing])) +
                               ", where the triangulation has no cell. Fill its box, or cut the domain back."));
  }

  const dealii::Triangulation<dim> *triangulation;
  bool print_warnings;
  std::map<std::string, std::vector<bool>> selections;
};

} // namespace AgFem::internal

#endif
