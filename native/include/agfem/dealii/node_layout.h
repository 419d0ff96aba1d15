// Finds the degrees of freedom of FE_Q elements, and of systems of them, by the grid's axes.
#ifndef AGFEM_DEALII_NODE_LAYOUT_H
#define AGFEM_DEALII_NODE_LAYOUT_H

#include <agfem/dealii/lattice.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_q.h>

namespace AgFem::internal {

/// The Gauss-Lobatto nodes of one scalar component on a cell, numbered along the grid's axes with x running fastest.
template <int dim>
struct Nodes {
  unsigned int degree;

  unsigned int count() const { return dealii::Utilities::pow(degree + 1, dim); }

  unsigned int along(const unsigned int node, const int axis) const {
    return node / dealii::Utilities::pow(degree + 1, axis) % (degree + 1);
  }

  template <typename Place>
  unsigned int at(const Place &place) const {
    unsigned int node = 0;
    for (int axis = dim - 1; axis >= 0; --axis)
      node = node * (degree + 1) + place[axis];
    return node;
  }

  bool is_on_face(const unsigned int node, const int face) const {
    return along(node, face / 2) == degree * (face % 2);
  }

  bool is_vertex(const unsigned int node) const {
    for (int axis = 0; axis < dim; ++axis)
      if (along(node, axis) % degree != 0)
        return false;
    return true;
  }
};

/// The components of an element that one space holds: all, or some that follow each other.
struct Field {
  unsigned int first = 0;
  unsigned int count = 0; ///< 0 for all

  bool is_whole() const { return count == 0; }

  /// Its shape functions, in the element's order. That is the order of an element of these components alone.
  template <int dim>
  std::vector<unsigned int> functions_of(const dealii::FiniteElement<dim> &element) const {
    std::vector<unsigned int> functions;
    for (unsigned int function = 0; function < element.n_dofs_per_cell(); ++function)
      if (is_whole() || holds(element.get_nonzero_components(function).first_selected_component()))
        functions.push_back(function);
    return functions;
  }

  /// Its dofs on a cell, in that order.
  template <typename Cell>
  std::vector<dealii::types::global_dof_index> dofs_on(const Cell &cell) const {
    std::vector<dealii::types::global_dof_index> all(cell.get_fe().n_dofs_per_cell()), own;
    cell.get_dof_indices(all);
    if (is_whole())
      return all;
    for (const unsigned int function : functions_of(cell.get_fe()))
      own.push_back(all[function]);
    return own;
  }

private:
  bool holds(const unsigned int component) const { return component >= first && component < first + count; }
};

/// Lists a field's shape functions component by component, and node by node within each.
template <int dim>
class NodeLayout {
public:
  explicit NodeLayout(const dealii::FiniteElement<dim> &element, const Field &field = {}) : starts{0} {
    require(element.is_primitive(), element);
    for (unsigned int component = 0; component < (field.is_whole() ? element.n_components() : field.count);
         ++component) {
      const auto *scalar = dynamic_cast<const dealii::FE_Q<dim> *>(&element.get_sub_fe(field.first + component, 1));
      require(scalar != nullptr, element);
      components.push_back({scalar->degree});
      starts.push_back(starts.back() + components.back().count());
    }

    const std::vector<unsigned int> in_element = field.functions_of(element);
    functions.resize(in_element.size());
    for (unsigned int function = 0; function < in_element.size(); ++function) {
      const unsigned int component = element.system_to_component_index(in_element[function]).first - field.first;
      const std::vector<dealii::Point<1>> line =
          dealii::QGaussLobatto<1>(components[component].degree + 1).get_points();
      std::array<unsigned int, dim> place{};
      for (int axis = 0; axis < dim; ++axis) {
        const double x = element.unit_support_point(in_element[function])[axis];
        place[axis] = std::find_if(line.begin(), line.end(), [&](auto node) { return std::abs(node[0] - x) < 1e-12; }) -
                      line.begin();
        require(place[axis] < line.size(), element);
      }
      functions[starts[component] + components[component].at(place)] = function;
    }
  }

  bool operator==(const NodeLayout &other) const { return starts == other.starts && functions == other.functions; }

  /// For each place in the list, the shape function of a cell with that frame.
  std::vector<unsigned int> functions_in(const Frame<dim> &frame) const {
    std::vector<unsigned int> result;
    for (unsigned int component = 0; component < components.size(); ++component) {
      const Nodes<dim> &nodes = components[component];
      for (unsigned int node = 0; node < nodes.count(); ++node) {
        std::array<unsigned int, dim> place{};
        for (int i = 0; i < dim; ++i) {
          const unsigned int steps = nodes.along(node, frame.axes[i]);
          place[i] = frame.flipped[i] ? nodes.degree - steps : steps;
        }
        result.push_back(functions[starts[component] + nodes.at(place)]);
      }
    }
    return result;
  }

  /// Reorders what the cell has for each shape function.
  template <typename T, typename Values>
  std::vector<T> sorted(const Values &values, const Frame<dim> &frame) const {
    std::vector<T> result;
    for (const unsigned int function : functions_in(frame))
      result.push_back(values[function]);
    return result;
  }

  std::vector<Nodes<dim>> components;

  /// Where each component starts in the list, and where the last one ends.
  std::vector<unsigned int> starts;

private:
  static void require(const bool is_supported, const dealii::FiniteElement<dim> &element) {
    AssertThrow(is_supported, ExcUnsupported("The element " + element.get_name() +
                                             " is not supported. Use FE_Q with its default support points, or an "
                                             "FESystem of those."));
  }

  std::vector<unsigned int> functions;
};

} // namespace AgFem::internal

#endif
