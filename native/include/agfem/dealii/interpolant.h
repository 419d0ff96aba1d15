// Evaluates the program's finite element functions at any point, within a cell or beyond it.
#ifndef AGFEM_DEALII_INTERPOLANT_H
#define AGFEM_DEALII_INTERPOLANT_H

#include <agfem/dealii/node_layout.h>

#include <deal.II/base/polynomial.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/vector.h>

namespace AgFem::internal {

/// The polynomial with given values at the nodes of a cell.
template <int dim>
class Interpolant {
public:
  static constexpr unsigned int max_degree = 15;

  Interpolant() = default;

  explicit Interpolant(const Nodes<dim> nodes) : nodes(nodes) {
    AssertThrow(nodes.degree <= max_degree, ExcUnsupported("The degree of the element is above 15."));
    line =
        dealii::Polynomials::generate_complete_Lagrange_basis(dealii::QGaussLobatto<1>(nodes.degree + 1).get_points());
  }

  /// Entry a is the derivative along the unit coordinate a, and the last one is the value.
  std::array<double, dim + 1> operator()(const double *values, const dealii::Point<dim> &unit) const {
    std::array<std::array<std::array<double, 2>, max_degree + 1>, dim> factors;
    for (int axis = 0; axis < dim; ++axis)
      for (unsigned int i = 0; i <= nodes.degree; ++i)
        line[i].value(unit[axis], 1, factors[axis][i].data());

    std::array<double, dim + 1> sums{};
    std::array<unsigned int, dim> place{};
    for (const double *value = values, *const end = values + nodes.count(); value != end; ++value) {
      for (int derived = 0; derived <= dim; ++derived) {
        double term = *value;
        for (int axis = 0; axis < dim; ++axis)
          term *= factors[axis][place[axis]][axis == derived];
        sums[derived] += term;
      }
      for (int axis = 0; axis < dim && ++place[axis] > nodes.degree; ++axis)
        place[axis] = 0;
    }
    return sums;
  }

private:
  Nodes<dim> nodes{};
  std::vector<dealii::Polynomials::Polynomial<double>> line;
};

template <int dim, typename VectorType>
void check_vector(const dealii::DoFHandler<dim> &dof_handler, const VectorType &vector, const std::string &name) {
  AssertThrow(vector.size() == dof_handler.n_dofs(),
              ExcBadInput(name + " has " + std::to_string(vector.size()) + " entries, but its DoFHandler has " +
                          std::to_string(dof_handler.n_dofs()) + "."));
}

/// The entries of a vector on a cell, as the layout lists them.
template <int dim, typename VectorType>
std::vector<double> nodal_values(const dealii::DoFCellAccessor<dim, dim, false> &cell, const VectorType &vector,
                                 const NodeLayout<dim> &layout, const Lattice<dim> &lattice) {
  AssertThrow(cell.get_fe().n_dofs_per_cell() == layout.starts.back(),
              ExcUnsupported("All cells that meet the domain need one element."));
  dealii::Vector<typename VectorType::value_type> local(layout.starts.back());
  cell.get_dof_values(vector, local);
  return layout.template sorted<double>(local, lattice.frame(cell));
}

} // namespace AgFem::internal

#endif
