// The program's own degrees of freedom and constraints, seen from the active cells.
#ifndef AGFEM_DEALII_PROGRAM_DOFS_H
#define AGFEM_DEALII_PROGRAM_DOFS_H

#include <agfem/dealii/cut.h>
#include <agfem/dealii/node_layout.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

#include <optional>

namespace AgFem::internal {

using Dof = dealii::types::global_dof_index;

struct Line {
  std::vector<std::pair<Dof, double>> entries;
  double value = 0;
};

using Lines = std::map<Dof, Line>;

template <int dim>
class ProgramDofs {
public:
  /// Collective.
  ProgramDofs(const Cut<dim> &cut, const dealii::DoFHandler<dim> &dof_handler,
              const dealii::AffineConstraints<double> &constraints)
      : of_cell(cut.view.cells.n_cells) {
    for (const auto &line : constraints.get_lines())
      given[line.index] = {{line.entries.begin(), line.entries.end()}, line.inhomogeneity};
    cut.lattice.ranks.together([&] { read_cells(cut, dof_handler); });
    choose_layout(cut, dof_handler);
    sort_cells(cut, dof_handler);
    if (cut.lattice.ranks.is_parallel())
      fetch_remote_cells(cut, dof_handler);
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
        bool is_fixed = !of_cell[cell].empty();
        for (unsigned int node = 0; is_fixed && node < nodes.count(); ++node)
          is_fixed = !nodes.is_on_face(node, face) || is_prescribed(of_cell[cell][layout->starts[component] + node]);
        if (is_fixed)
          faces.push_back({cell, face, 0});
      }
    }
    return faces;
  }

  std::optional<NodeLayout<dim>> layout;

  /// For each active cell, its dofs as the layout lists them; none for a cell that this rank does not need.
  std::vector<std::vector<Dof>> of_cell;

  /// The dofs of this rank's cells that no active cell has.
  std::vector<Dof> exterior;

  /// The constraints that the program made.
  Lines given;

private:
  static void sort_once(std::vector<Dof> &dofs) {
    std::sort(dofs.begin(), dofs.end());
    dofs.erase(std::unique(dofs.begin(), dofs.end()), dofs.end());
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

  // A root can lie beyond the ghost cells. Owners send their roots, and the cells that may fix those roots' dofs.
  void fetch_remote_cells(const Cut<dim> &cut, const dealii::DoFHandler<dim> &dof_handler) {
    const agfem_cells &cells = cut.view.cells;
    std::vector<bool> has_members(cells.n_cells);
    for (int cell = 0; cell < cells.n_cells; ++cell)
      if (cells.root[cell] != cell)
        has_members[cells.root[cell]] = true;

    CellData owned;
    for (const auto &cell : dof_handler.active_cell_iterators()) {
      const int place = cell->is_locally_owned() ? cut.find(*cell) : -1;
      if (place < 0)
        continue;
      std::vector<double> numbers = pack(of_cell[place]);
      if (has_members[place] || numbers.size() > of_cell[place].size())
        owned[cells.grid_index[place]] = std::move(numbers);
    }

    const int reach = int(cut.lattice.ranks.max(cut.view.max_extent)) + 1;
    for (const auto &[index, numbers] : cut.lattice.share(owned, reach))
      if (const int place = cut.find(index); place >= 0)
        of_cell[place] = unpack(numbers);
  }

  // The dofs; then for each line its dof, its value, the number of its entries, and those.
  std::vector<double> pack(const std::vector<Dof> &dofs) const {
    std::vector<double> numbers(dofs.begin(), dofs.end());
    for (const Dof dof : dofs) {
      const auto line = given.find(dof);
      if (line == given.end())
        continue;
      numbers.insert(numbers.end(), {double(dof), line->second.value, double(line->second.entries.size())});
      for (const auto &[other, weight] : line->second.entries)
        numbers.insert(numbers.end(), {double(other), weight});
    }
    return numbers;
  }

  std::vector<Dof> unpack(const std::vector<double> &numbers) {
    const auto lines_begin = numbers.begin() + layout->starts.back();
    for (auto next = lines_begin; next != numbers.end();) {
      const Dof dof = Dof(next[0]);
      Line line{std::vector<std::pair<Dof, double>>(std::size_t(next[2])), next[1]};
      next += 3;
      for (auto &entry : line.entries) {
        entry = {Dof(next[0]), next[1]};
        next += 2;
      }
      given.emplace(dof, std::move(line));
    }
    return {numbers.begin(), lines_begin};
  }

  int element = -1;
  std::vector<Dof> local;
};

} // namespace AgFem::internal

#endif
