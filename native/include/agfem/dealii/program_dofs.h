// The program's own degrees of freedom and constraints, seen from the active cells.
#ifndef AGFEM_DEALII_PROGRAM_DOFS_H
#define AGFEM_DEALII_PROGRAM_DOFS_H

#include <agfem/dealii/cut.h>
#include <agfem/dealii/periodicity.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/affine_constraints.h>

#include <optional>

namespace AgFem::internal {

template <int dim>
class ProgramDofs {
public:
  /// Collective.
  ProgramDofs(const Cut<dim> &cut, const dealii::DoFHandler<dim> &dof_handler,
              const dealii::AffineConstraints<double> &constraints, const Field &field = {})
      : of_cell(cut.view.cells.n_cells), is_visible(of_cell.size()),
        mixes_elements(!field.is_whole() && dof_handler.get_fe_collection().size() > 1), field(field) {
    for (const auto &line : constraints.get_lines())
      given[line.index] = {{line.entries.begin(), line.entries.end()}, line.inhomogeneity};
    cut.lattice.ranks.together([&] { read_cells(cut, dof_handler); });
    choose_layout(cut, dof_handler);
    sort_cells(cut, dof_handler);
    periodicity = Periodicity<dim>(cut.lattice, dof_handler, field, active, local, given);
    if (cut.lattice.n_levels > 1 || mixes_elements)
      drop_hanging_lines(cut, dof_handler);
    if (cut.lattice.ranks.is_parallel())
      fetch_remote_cells(cut);
  }

  /// Whether the dof lies on a cell of this rank.
  bool is_local(const Dof dof) const { return std::binary_search(local.begin(), local.end(), dof); }

  bool is_prescribed(const Dof dof) const { return internal::is_prescribed(given, dof); }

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

  /// For each active cell, its dofs as the layout lists them.
  std::vector<std::vector<Dof>> of_cell;

  /// For each active cell, whether the program has it as an owned or a ghost cell.
  std::vector<bool> is_visible;

  /// The dofs of this rank's cells that no active cell has.
  std::vector<Dof> exterior;

  /// The constraints that the program made, but for the field's periodic ones and those of its hanging nodes.
  Lines given;

  Periodicity<dim> periodicity;

  /// The field lies in several elements, between which deal.II does not always share its dofs.
  bool mixes_elements;

private:
  bool is_relevant(const Dof dof) const { return std::binary_search(relevant.begin(), relevant.end(), dof); }

  static void sort_once(std::vector<Dof> &dofs) {
    std::sort(dofs.begin(), dofs.end());
    dofs.erase(std::unique(dofs.begin(), dofs.end()), dofs.end());
  }

  // The library has its own rows for these: in its basis, and without the ties to coarse cells outside the domain.
  void drop_hanging_lines(const Cut<dim> &cut, const dealii::DoFHandler<dim> &dof_handler) {
    dealii::AffineConstraints<double> hanging;
    compatibility::reinit(hanging, dof_handler.locally_owned_dofs(),
                          dealii::DoFTools::extract_locally_relevant_dofs(dof_handler));
    dealii::DoFTools::make_hanging_node_constraints(dof_handler, hanging);
    if (mixes_elements)
      cut.lattice.ranks.together([&] { drop_false_zeros(cut, hanging); });
    for (const auto &line : hanging.get_lines()) {
      if (line.entries.empty() || is_prescribed(line.index) || !is_relevant(line.index))
        continue;
      if (const std::optional<double> value = implied_value(given, {{line.entries.begin(), line.entries.end()}}))
        given[line.index] = {{}, *value, true};
      else
        given.erase(line.index);
    }
  }

  // deal.II sets a field to zero where it hangs on a cell that lacks it, and then skips any value for a wall there.
  void drop_false_zeros(const Cut<dim> &cut, const dealii::AffineConstraints<double> &hanging) {
    std::set<Dof> zeros;
    for (const auto &line : hanging.get_lines())
      if (line.entries.empty() && is_prescribed(line.index) && given.at(line.index).value == 0 &&
          is_relevant(line.index))
        zeros.insert(line.index);
    for (unsigned int component = 0; component < layout->components.size() && !zeros.empty(); ++component) {
      const Nodes<dim> &nodes = layout->components[component];
      for (const agfem_fixed_face &face : fixed_faces(component)) {
        std::set<bool> kinds;
        for (unsigned int node = 0; node < nodes.count(); ++node)
          if (nodes.is_on_face(node, face.face))
            kinds.insert(zeros.count(of_cell[face.cell][layout->starts[component] + node]) != 0);
        AssertThrow(kinds.size() == 1,
                    ExcUnsupported("A field of the cell at " + to_text(cut.lattice.center(cut.leaf(face.cell))) +
                                   " hangs on a coarser cell that lacks it, so deal.II has set a value on a wall to "
                                   "zero. Give that cell both fields."));
      }
    }
    for (const Dof dof : zeros)
      given.erase(dof);
  }

  void read_cells(const Cut<dim> &cut, const dealii::DoFHandler<dim> &dof_handler) {
    for (const auto &cell : dof_handler.active_cell_iterators()) {
      if (cell->is_artificial())
        continue;
      const std::vector<Dof> dofs = field.dofs_on(*cell);
      relevant.insert(relevant.end(), dofs.begin(), dofs.end());
      if (cell->is_locally_owned())
        local.insert(local.end(), dofs.begin(), dofs.end());
      const int place = cut.find(*cell);
      if (place < 0)
        continue;
      AssertThrow(!dofs.empty() && (mixes_elements || elements.empty() || elements.count(cell->active_fe_index()) != 0),
                  ExcUnsupported("The cell at " + to_text(cell->center()) + " meets the domain, but has the element " +
                                 cell->get_fe().get_name() +
                                 ". All such cells need the same FE_Q or FESystem: set "
                                 "the active FE indices by CutMesh::location(), and distribute the dofs again."));
      elements.insert(cell->active_fe_index());
      active.insert(active.end(), dofs.begin(), dofs.end());
      of_cell[place] = dofs;
      is_visible[place] = true;
    }
    for (std::vector<Dof> *dofs : {&relevant, &local, &active})
      sort_once(*dofs);
    std::set_difference(local.begin(), local.end(), active.begin(), active.end(), std::back_inserter(exterior));
  }

  // A rank without active cells learns the element from the others.
  void choose_layout(const Cut<dim> &cut, const dealii::DoFHandler<dim> &dof_handler) {
    const auto common = unsigned(cut.lattice.ranks.max(elements.empty() ? 0 : *elements.begin()));
    cut.lattice.ranks.together([&] {
      layout.emplace(dof_handler.get_fe(common), field);
      for (const unsigned int element : elements)
        AssertThrow(element == common ||
                        (mixes_elements && NodeLayout<dim>(dof_handler.get_fe(element), field) == layout),
                    ExcUnsupported("All cells that meet the domain need one element for each field."));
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

  // The dofs, and then their lines.
  std::vector<double> pack(const std::vector<Dof> &dofs) const {
    std::vector<double> numbers(dofs.begin(), dofs.end());
    for (const Dof dof : dofs)
      pack_line(given, dof, numbers);
    return numbers;
  }

  std::vector<Dof> unpack(const std::vector<double> &numbers) {
    for (const auto &[dof, line] : unpack_lines(numbers, layout->starts.back()))
      if (!is_local(dof) || given.count(dof) == 0)
        given[dof] = line;
    return {numbers.begin(), numbers.begin() + layout->starts.back()};
  }

  Field field;

  /// The active FE indices of the visible active cells.
  std::set<unsigned int> elements;

  /// The field's dofs on the owned and ghost cells, on the owned ones, and on the visible active ones. They ascend.
  std::vector<Dof> relevant, local, active;
};

} // namespace AgFem::internal

#endif
