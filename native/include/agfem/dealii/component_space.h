// The library's space for one scalar component, matched with the program's degrees of freedom.
//
// A modal function takes the place of the FE_Q function with the same one-dimensional indices. Both belong to the same
// vertex, edge, face or cell, so the program's numbering and sparsity pattern serve for either basis.
#ifndef AGFEM_DEALII_COMPONENT_SPACE_H
#define AGFEM_DEALII_COMPONENT_SPACE_H

#include <agfem/dealii/program_dofs.h>

#include <deal.II/lac/full_matrix.h>

namespace AgFem::internal {

struct Extension {
  Extension(const agfem_cut *cut, const agfem_basis_kind basis, const int order, const int n_components,
            const std::vector<agfem_fixed_face> &faces) {
    const agfem_extension_options options{basis, order, n_components, std::int32_t(faces.size()), faces.data()};
    handle = own(agfem_extension_destroy, [&](auto out) { return agfem_extension_create(cut, &options, out); });
    check(agfem_extension_get(handle.get(), &view));
    check(agfem_extension_get_roots(handle.get(), &root_start, &roots));
  }

  std::shared_ptr<const agfem_extension> handle;
  agfem_extension_view view{};
  const std::int32_t *root_start = nullptr;
  const std::int32_t *roots = nullptr;
};

template <int dim>
class ComponentSpace {
public:
  ComponentSpace(const Cut<dim> &cut, const ProgramDofs<dim> &dofs, const unsigned int component,
                 const agfem_basis_kind kind)
      : nodes(dofs.layout->components[component]), start(dofs.layout->starts[component]),
        fixed_faces(dofs.fixed_faces(component)), extension(cut.handle.get(), kind, nodes.degree, 1, fixed_faces),
        is_stretched(space().constraints.n_rows), values(nodes.count(), space().basis.n_functions) {
    const agfem_basis &basis = space().basis;
    for (int function = 0; function < basis.n_functions; ++function) {
      node_of.push_back(nodes.at(basis.factors + 3 * function));
      for (unsigned int node = 0; node < nodes.count(); ++node)
        values(node, function) = plain_value(node, node_of.back());
    }

    // The function of an unknown has a row only if that expands its stretched mode.
    for (int unknown = 0; unknown < space().n_free; ++unknown)
      if (const int row = space().cell_dofs[space().slots[unknown]] - space().n_free - space().n_fixed; row >= 0)
        is_stretched[row] = true;
  }

  const agfem_space &space() const { return extension.view.space; }

  /// The value at a node of the unstretched function in another's place, even if the basis leaves that empty.
  double plain_value(const unsigned int node, const unsigned int place) const {
    double value = 1;
    for (int axis = 0; axis < dim; ++axis)
      value *= space().basis.values[nodes.along(place, axis) * (nodes.degree + 1) + nodes.along(node, axis)];
    return value;
  }

  bool has_function(const unsigned int node) const { return std::binary_search(node_of.begin(), node_of.end(), node); }

  /// Whether the function in a node's place is ill-posed or hangs.
  bool is_extended(const int cell, const unsigned int node) const {
    return has_function(node) &&
           unknown_of(cell, std::lower_bound(node_of.begin(), node_of.end(), node) - node_of.begin()) < 0;
  }

  /// Adds the extension and the hanging nodes to the program's lines, and restates those in the basis.
  void constrain(const Cut<dim> &cut, const ProgramDofs<dim> &dofs, Lines &lines) const {
    for (const agfem_fixed_face &face : fixed_faces)
      for (unsigned int node = 0; node < nodes.count(); ++node)
        if (const Dof dof = dofs.of_cell[face.cell][start + node]; nodes.is_on_face(node, face.face))
          lines.try_emplace(dof, dofs.given.at(dof));
    if (space().basis.is_hierarchical)
      restate_boundary_values(cut, dofs, lines);

    const int n_functions = space().basis.n_functions;
    std::vector<Dof> dof_of(space().n_free + space().n_fixed, dealii::numbers::invalid_dof_index);
    for (int cell = 0; cell < cut.view.cells.n_cells; ++cell)
      for (int function = 0; function < n_functions; ++function)
        if (const int unknown = unknown_of(cell, function); unknown >= 0)
          dof_of[unknown] = std::min(dof_of[unknown], dofs.of_cell[cell][start + node_of[function]]);

    const agfem_constraints &rows = space().constraints;
    for (int cell = 0; cell < cut.view.cells.n_cells; ++cell) {
      for (unsigned int node = 0, function = 0; dofs.is_visible[cell] && node < nodes.count(); ++node) {
        const Dof dof = dofs.of_cell[cell][start + node];
        if (function == node_of.size() || node_of[function] != node) {
          lines[dof] = {}; // The trunk basis leaves this place empty.
          continue;
        }
        if (const int unknown = unknown_of(cell, function);
            dofs.mixes_elements && unknown >= 0 && dof_of[unknown] != dof)
          lines.try_emplace(dof, Line{{{dof_of[unknown], 1.}}});
        const int row = row_of(cell, function++);
        if (row < 0 || is_stretched[row] || lines.count(dof) != 0)
          continue;
        Line &line = lines[dof];
        for (std::int64_t k = rows.row_start[row]; k < rows.row_start[row + 1]; ++k) {
          AssertThrow(dof_of[rows.unknowns[k]] != dealii::numbers::invalid_dof_index, dealii::ExcInternalError());
          line.entries.emplace_back(dof_of[rows.unknowns[k]], rows.weights[k]);
        }
      }
    }
  }

  /// The matrix that takes a cell's coefficients to its nodal values, both by node.
  dealii::FullMatrix<double> change_on(const int cell) const {
    dealii::FullMatrix<double> change(nodes.count());
    const auto add = [&](const int plain, const int source, const double weight) {
      for (unsigned int node = 0; node < nodes.count(); ++node)
        change(node, node_of[source]) += weight * values(node, plain);
    };

    // Going backwards meets the unknowns of a stretched row before the row: they are of no lower degree.
    const agfem_constraints &rows = space().constraints;
    std::map<int, int> function_of;
    for (int function = space().basis.n_functions - 1; function >= 0; --function) {
      const int row = row_of(cell, function);
      if (row < 0 || !is_stretched[row]) {
        add(function, function, 1);
        continue;
      }
      function_of[unknown_of(cell, function)] = function;
      for (std::int64_t k = rows.row_start[row]; k < rows.row_start[row + 1]; ++k)
        add(function, function_of.at(rows.unknowns[k]), rows.weights[k]);
    }
    return change;
  }

  Nodes<dim> nodes;
  unsigned int start;
  std::vector<agfem_fixed_face> fixed_faces;
  Extension extension;

private:
  int plain_dof(const int cell, const int function) const {
    return space().cell_dofs[std::size_t(cell) * space().basis.n_functions + function];
  }

  /// Negative where the function's coefficient is an unknown itself.
  int row_of(const int cell, const int function) const {
    return plain_dof(cell, function) - space().n_free - space().n_fixed;
  }

  /// The unknown in the function's place, or -1 where it is ill-posed or hangs.
  int unknown_of(const int cell, const int function) const {
    const int row = row_of(cell, function);
    const agfem_constraints &rows = space().constraints;
    return row < 0 ? plain_dof(cell, function) : is_stretched[row] ? rows.unknowns[rows.row_start[row]] : -1;
  }

  // The modes of a fixed face are not stretched, and their coefficients depend on the values on that face alone.
  void restate_boundary_values(const Cut<dim> &cut, const ProgramDofs<dim> &dofs, Lines &lines) const {
    dealii::FullMatrix<double> shares(nodes.degree + 1, nodes.degree + 1, space().basis.values);
    shares.gauss_jordan();
    std::set<Dof> restated;
    for (const agfem_fixed_face &face : fixed_faces) {
      const Dof *const cell_dofs = &dofs.of_cell[face.cell][start];
      for (unsigned int mode = 0; mode < nodes.count(); ++mode) {
        if (!nodes.is_on_face(mode, face.face) || !restated.insert(cell_dofs[mode]).second)
          continue;
        double coefficient = 0;
        for (unsigned int node = 0; node < nodes.count(); ++node) {
          if (!nodes.is_on_face(node, face.face))
            continue;
          double term = dofs.given.at(cell_dofs[node]).value;
          for (int axis = 0; axis < dim; ++axis)
            term *= shares(nodes.along(node, axis), nodes.along(mode, axis));
          coefficient += term;
        }
        lines[cell_dofs[mode]].value = coefficient;
      }
    }

    for (int cell = 0; cell < cut.view.cells.n_cells && !dofs.given.empty(); ++cell) {
      for (unsigned int node = 0; dofs.is_visible[cell] && node < nodes.count(); ++node) {
        const Dof dof = dofs.of_cell[cell][start + node];
        AssertThrow(dofs.given.count(dof) == 0 || dofs.given.at(dof).is_implied || restated.count(dof) != 0 ||
                        !dofs.is_local(dof) || (nodes.is_vertex(node) && dofs.is_prescribed(dof)),
                    ExcUnsupported("A modal basis takes over prescribed values on whole faces and at vertices, and "
                                   "periodicity between whole walls, but the cell at " +
                                   to_text(cut.lattice.center(cut.leaf(cell))) +
                                   " has a constraint of another kind. Use Basis::lagrange."));
      }
    }
  }

  std::vector<bool> is_stretched;
  dealii::FullMatrix<double> values;
  std::vector<unsigned int> node_of;
};

} // namespace AgFem::internal

#endif
