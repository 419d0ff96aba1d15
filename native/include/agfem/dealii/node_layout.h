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

/// Lists an element's shape functions component by component, and node by node within each.
template <int dim>
class NodeLayout {
public:
  explicit NodeLayout(const dealii::FiniteElement<dim> &element) : starts{0}, functions(element.n_dofs_per_cell()) {
    require(element.is_primitive(), element);
    for (unsigned int component = 0; component < element.n_components(); ++component) {
      const auto *scalar = dynamic_cast<const dealii::FE_Q<dim> *>(&element.get_sub_fe(component, 1));
      require(scalar != nullptr, element);
      components.push_back({scalar->degree});
      starts.push_back(starts.back() + components.back().count());
    }

    for (unsigned int function = 0; function < element.n_dofs_per_cell(); ++function) {
      const unsigned int component = element.system_to_component_index(function).first;
      const std::vector<dealii::Point<1>> line =
          dealii::QGaussLobatto<1>(components[component].degree + 1).get_points();
      std::array<unsigned int, dim> place{};
      for (int axis = 0; axis < dim; ++axis) {
        const double x = element.unit_support_point(function)[axis];
        place[axis] = std::find_if(line.begin(), line.end(), [&](auto node) { return std::abs(node[0] - x) < 1e-12; }) -
                      line.begin();
        require(place[axis] < line.size(), element);
      }
      functions[starts[component] + components[component].at(place)] = function;
    }
  }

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
