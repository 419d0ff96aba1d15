// The multilinear functions of the free vertices, as combinations of the program's free dofs.
#ifndef AGFEM_DEALII_MULTILINEAR_SPACE_H
#define AGFEM_DEALII_MULTILINEAR_SPACE_H

#include <agfem/dealii/program_dofs.h>

#include <deal.II/base/geometry_info.h>

#include <unordered_map>

namespace AgFem::internal {

template <int dim>
class MultilinearSpace {
  using Cell = typename dealii::DoFHandler<dim>::active_cell_iterator;

public:
  /// The dofs of vertices, with their weights.
  using Terms = std::map<Dof, double>;

  struct Vertex {
    unsigned int component;
    dealii::Point<dim> point;
  };

  MultilinearSpace(const dealii::DoFHandler<dim> &dof_handler, const dealii::AffineConstraints<double> &constraints,
                   const bool is_hierarchical)
      : n_components(dof_handler.get_fe_collection().n_components()), constraints(constraints) {
    for (const Cell &cell : dof_handler.active_cell_iterators()) {
      if (cell->is_artificial())
        continue;
      const dealii::FiniteElement<dim> &element = cell->get_fe();
      std::vector<Dof> dofs(element.n_dofs_per_cell());
      cell->get_dof_indices(dofs);
      const unsigned int n_vertex_dofs = n_corners * element.n_dofs_per_vertex();
      for (unsigned int i = 0; i < (is_hierarchical ? n_vertex_dofs : dofs.size()); ++i) {
        if (constraints.is_constrained(dofs[i]))
          continue;
        nodes.try_emplace(dofs[i], Node{static_cast<unsigned int>(cells.size()), i});
        if (i < n_vertex_dofs && dof_handler.locally_owned_dofs().is_element(dofs[i]))
          vertices[dofs[i]] = {element.system_to_component_index(i).first,
                               cell->vertex(i / element.n_dofs_per_vertex())};
      }
      cells.push_back({&element, {dofs.begin(), dofs.begin() + n_vertex_dofs}});
    }
  }

  /// The functions that a dof is part of: none if it is constrained, or a higher mode of a hierarchical basis.
  Terms terms_of(const Dof dof) {
    const auto node = nodes.find(dof);
    if (node == nodes.end())
      return {};
    const auto &[element, corners] = cells[node->second.cell];
    const unsigned int function = node->second.function, component = element->system_to_component_index(function).first;
    if (function < corners.size())
      return {{dof, 1}};

    Terms terms;
    for (unsigned int i = 0; i < corners.size(); ++i) {
      if (element->system_to_component_index(i).first != component)
        continue;
      const double weight = dealii::GeometryInfo<dim>::d_linear_shape_function(element->unit_support_point(function),
                                                                               i / element->n_dofs_per_vertex());
      if (weight < negligible)
        continue;
      if (!constraints.is_constrained(corners[i]))
        terms[corners[i]] += weight;
      else
        for (const auto &[vertex, share] : constrained_corner(corners[i]))
          terms[vertex] += weight * share;
    }
    return terms;
  }

  const unsigned int n_components;

  /// The free dofs at vertices that this rank owns.
  std::map<Dof, Vertex> vertices;

private:
  static constexpr unsigned int n_corners = 1 << dim;

  /// Weights that are zero but for rounding.
  static constexpr double negligible = 1e-10;

  struct Corners {
    const dealii::FiniteElement<dim> *element;
    std::vector<Dof> dofs;
  };

  struct Node {
    unsigned int cell, function;
  };

  // A corner counts as zero where its own line leads back to it, and where that leads beyond the ghost cells.
  const Terms &constrained_corner(const Dof dof) {
    const auto [entry, is_new] = known.try_emplace(dof);
    const auto &line = *constraints.get_constraint_entries(dof);
    if (!is_new || std::any_of(line.begin(), line.end(), [&](auto &term) { return nodes.count(term.first) == 0; }))
      return entry->second;
    Terms terms;
    for (const auto &[master, weight] : line)
      for (const auto &[vertex, share] : terms_of(master))
        terms[vertex] += weight * share;
    std::copy_if(terms.begin(), terms.end(), std::inserter(entry->second, entry->second.end()),
                 [](const auto &term) { return std::abs(term.second) > negligible; });
    return entry->second;
  }

  const dealii::AffineConstraints<double> &constraints;
  std::vector<Corners> cells;
  std::unordered_map<Dof, Node> nodes;
  std::map<Dof, Terms> known;
};

} // namespace AgFem::internal

#endif
