// The program's own degrees of freedom and constraints, seen from the active cells.
#ifndef AGFEM_DEALII_PROGRAM_DOFS_H
#define AGFEM_DEALII_PROGRAM_DOFS_H

#include <agfem/dealii/cut.h>
#include <agfem/dealii/node_layout.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/affine_constraints.h>

#include <optional>

namespace AgFem::internal {

using Dof = dealii::types::global_dof_index;

struct Line {
  std::vector<std::pair<Dof, double>> entries;
  double value = 0;

  /// The dof hangs on prescribed ones, which give it this value. It counts only on a face that is prescribed all over.
  bool is_implied = false;
};

using Lines = std::map<Dof, Line>;

template <int dim>
class ProgramDofs {
public:
  /// Collective.
  ProgramDofs(const Cut<dim> &cut, const dealii::DoFHandler<dim> &dof_handler,
              const dealii::AffineConstraints<double> &constraints)
      : of_cell(cut.view.cells.n_cells), is_visible(of_cell.size()) {
    for (const auto &line : constraints.get_lines())
      given[line.index] = {{line.entries.begin(), line.entries.end()}, line.inhomogeneity};
    if (cut.lattice.n_levels > 1)
      drop_hanging_lines(dof_handler);
    cut.lattice.ranks.together([&] { read_cells(cut, dof_handler); });
    choose_layout(cut, dof_handler);
    sort_cells(cut, dof_handler);
    if (cut.lattice.ranks.is_parallel())
      fetch_remote_cells(cut);
  }

  /// Whether the dof lies on a cell of this rank.
  bool is_local(const Dof dof) const { return std::binary_search(local.begin(), local.end(), dof); }

  bool is_prescribed(const Dof dof) const {
    const auto line = given.find(dof);
    return line != given.end() && line->second.entries.empty();
  }

  /// The faces on which the program prescribes every dof of a component. Their own `component` is 0.
  std::vector<agfem_fixed_face> fixed_faces(const unsigned int component) const {
    const Nodes<dim> &nodes = layout->components[component];
    std::vector<agfem_fixed_face> faces;
    for (int cell = 0; cell < int(of_cell.size()) && !given.empty(); ++cell) {
      for (int face = 0; face < 2 * dim; ++face) {
        bool is_fixed = true;
        for (unsigned int node = 0; is_fixed && node < nodes.count(); ++node)
          is_fixed = !nodes.is_on_face(node, face) || is_prescribed(of_cell[cell][layout->starts[component] + node]);
        if (is_fixed)
          faces.push_back({cell, face, 0});
      }
    }
    return faces;
  }

  std::optional<NodeLayout<dim>> layout;

  /// For each active cell, its dofs as the layout lists them.
  std::vector<std::vector<Dof>> of_cell;

  /// For each active cell, whether the program has it as an owned or a ghost cell.
  std::vector<bool> is_visible;

  /// The dofs of this rank's cells that no active cell has.
  std::vector<Dof> exterior;

  /// The constraints that the program made, but for those of hanging nodes.
  Lines given;

private:
  static void sort_once(std::vector<Dof> &dofs) {
    std::sort(dofs.begin(), dofs.end());
    dofs.erase(std::unique(dofs.begin(), dofs.end()), dofs.end());
  }

  // The library has its own rows for these: in its basis, and without the ties to coarse cells outside the domain.
  void drop_hanging_lines(const dealii::DoFHandler<dim> &dof_handler) {
    dealii::AffineConstraints<double> hanging;
    compatibility::reinit(hanging, dof_handler.locally_owned_dofs(),
                          dealii::DoFTools::extract_locally_relevant_dofs(dof_handler));
    dealii::DoFTools::make_hanging_node_constraints(dof_handler, hanging);
    for (const auto &line : hanging.get_lines()) {
      if (is_prescribed(line.index))
        continue;
      Line implied{{}, 0, true};
      for (const auto &[master, weight] : line.entries) {
        implied.is_implied = implied.is_implied && is_prescribed(master);
        implied.value += implied.is_implied ? weight * given.at(master).value : 0;
      }
      if (implied.is_implied)
        given[line.index] = implied;
      else
        given.erase(line.index);
    }
  }

  void read_cells(const Cut<dim> &cut, const dealii::DoFHandler<dim> &dof_handler) {
    std::vector<Dof> dofs, active;
    for (const auto &cell : dof_handler.active_cell_iterators()) {
      if (cell->is_artificial())
        continue;
      dofs.resize(cell->get_fe().n_dofs_per_cell());
      cell->get_dof_indices(dofs);
      if (cell->is_locally_owned())
        local.insert(local.end(), dofs.begin(), dofs.end());
      const int place = cut.find(*cell);
      if (place < 0)
        continue;
      AssertThrow(!dofs.empty() && (element < 0 || element == int(cell->active_fe_index())),
                  ExcUnsupported("The cell at " + to_text(cell->center()) + " meets the domain, but has the element " +
                                 cell->get_fe().get_name() +
                                 ". All such cells need the same FE_Q or FESystem: set "
                                 "the active FE indices by CutMesh::location(), and distribute the dofs again."));
      element = cell->active_fe_index();
      active.insert(active.end(), dofs.begin(), dofs.end());
      of_cell[place] = dofs;
      is_visible[place] = true;
    }
    sort_once(local);
    sort_once(active);
    std::set_difference(local.begin(), local.end(), active.begin(), active.end(), std::back_inserter(exterior));
  }

  // A rank without active cells learns the element from the others.
  void choose_layout(const Cut<dim> &cut, const dealii::DoFHandler<dim> &dof_handler) {
    const int common = int(cut.lattice.ranks.max(element));
    cut.lattice.ranks.together([&] {
      AssertThrow(element < 0 || element == common, ExcUnsupported("All cells that meet the domain need one element."));
      layout.emplace(dof_handler.get_fe(common));
    });
  }

  void sort_cells(const Cut<dim> &cut, const dealii::DoFHandler<dim> &dof_handler) {
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (const int place = cell->is_artificial() ? -1 : cut.find(*cell); place >= 0)
        of_cell[place] = layout->template sorted<Dof>(of_cell[place], cut.lattice.frame(*cell));
  }

  // A root can lie beyond the ghost cells, and only its owner knows all constraints on a cell.
  void fetch_remote_cells(const Cut<dim> &cut) {
    std::map<unsigned int, CellData> wanted;
    for (int place = 0; place < cut.view.cells.n_cells; ++place)
      if (const unsigned int owner = cut.leaves.owners[place]; owner != cut.lattice.ranks.own)
        wanted[owner].try_emplace(cut.leaf(place));

    std::map<unsigned int, CellData> asked = cut.lattice.exchange(wanted);
    for (auto &part : asked)
      for (auto &[leaf, numbers] : part.second)
        numbers = pack(of_cell.at(cut.find(leaf)));
    for (const auto &part : cut.lattice.exchange(asked))
      for (const auto &[leaf, numbers] : part.second)
        of_cell.at(cut.find(leaf)) = unpack(numbers);
  }

  // The dofs; then for each line its dof, its value, whether that is implied, the number of its entries, and those.
  std::vector<double> pack(const std::vector<Dof> &dofs) const {
    std::vector<double> numbers(dofs.begin(), dofs.end());
    for (const Dof dof : dofs) {
      const auto line = given.find(dof);
      if (line == given.end())
        continue;
      numbers.insert(numbers.end(), {double(dof), line->second.value, double(line->second.is_implied),
                                     double(line->second.entries.size())});
      for (const auto &[other, weight] : line->second.entries)
        numbers.insert(numbers.end(), {double(other), weight});
    }
    return numbers;
  }

  std::vector<Dof> unpack(const std::vector<double> &numbers) {
    const auto lines_begin = numbers.begin() + layout->starts.back();
    for (auto next = lines_begin; next != numbers.end();) {
      const Dof dof = Dof(next[0]);
      Line line{std::vector<std::pair<Dof, double>>(std::size_t(next[3])), next[1], next[2] != 0};
      next += 4;
      for (auto &entry : line.entries) {
        entry = {Dof(next[0]), next[1]};
        next += 2;
      }
      if (!is_local(dof) || given.count(dof) == 0)
        given[dof] = std::move(line);
    }
    return {numbers.begin(), lines_begin};
  }

  int element = -1;
  std::vector<Dof> local;
};

} // namespace AgFem::internal

#endif
