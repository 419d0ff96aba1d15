// Shapes where a function of the program's own is negative. Such a function is sampled, cell by cell and from several
// threads, so a feature much smaller than a cell may be missed. An exception that it throws reaches the caller.
#ifndef AGFEM_DEALII_LEVEL_SET_H
#define AGFEM_DEALII_LEVEL_SET_H

#include <agfem/dealii/node_layout.h>
#include <agfem/dealii/shape.h>

#include <deal.II/base/function.h>
#include <deal.II/base/polynomial.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/vector.h>

#include <algorithm>

namespace AgFem {
namespace internal {

/// A copy of a finite element function that finds a point's cell by arithmetic.
template <int dim>
class NodalLevelSet {
public:
  static constexpr unsigned int max_degree = 15;

  template <typename VectorType>
  NodalLevelSet(const dealii::DoFHandler<dim> &dof_handler, const VectorType &vector)
      : lattice(dof_handler.get_triangulation()), nodes{dof_handler.get_fe().degree} {
    const NodeLayout<dim> layout(dof_handler.get_fe());
    AssertThrow(lattice.fills_box && layout.components.size() == 1 && dof_handler.get_fe_collection().size() == 1 &&
                    nodes.degree <= max_degree,
                ExcUnsupported("A level set needs one scalar FE_Q, of degree 15 at most, on a mesh that fills a box."));
    AssertThrow(vector.size() == dof_handler.n_dofs(),
                ExcBadInput("The level set's vector has " + std::to_string(vector.size()) +
                            " entries, but its DoFHandler has " + std::to_string(dof_handler.n_dofs()) + "."));
    line =
        dealii::Polynomials::generate_complete_Lagrange_basis(dealii::QGaussLobatto<1>(nodes.degree + 1).get_points());

    dealii::Vector<typename VectorType::value_type> local(nodes.count());
    for (const auto &cell : dof_handler.active_cell_iterators()) {
      if (!cell->is_locally_owned())
        continue;
      cell->get_dof_values(vector, local);
      values[lattice.frame(*cell).index] = layout.template sorted<double>(local, lattice.frame(*cell));
    }

    // One cell more than is cut: a point on a face may be looked up in the cell beyond it.
    check_library();
    values.merge(lattice.share(values, agfem_halo(dim) + 1));
  }

  double operator()(const double *point, double *gradient) const {
    std::array<std::int32_t, 3> at{};
    std::array<std::array<std::array<double, 2>, max_degree + 1>, dim> factors;
    for (int axis = 0; axis < dim; ++axis) {
      const double steps = (point[axis] - lattice.grid.min[axis]) / lattice.cell_size(axis);
      at[axis] = std::int32_t(std::clamp(std::floor(steps), 0., lattice.grid.counts[axis] - 1.));
      for (unsigned int i = 0; i <= nodes.degree; ++i)
        line[i].value(steps - at[axis], 1, factors[axis][i].data());
    }
    const auto cell = values.find(lattice.index(at));
    AssertThrow(cell != values.end(),
                ExcUnsupported("The level set is needed far from this rank's cells. Keep a distributed level set on "
                               "the mesh that it cuts, do not move the shape, and use Roots::automatic."));

    // Entry a of the sums is the derivative along axis a, and the last one is the value.
    std::array<double, dim + 1> sums{};
    std::array<unsigned int, dim> place{};
    for (const double value : cell->second) {
      for (int derived = 0; derived <= dim; ++derived) {
        double term = value;
        for (int axis = 0; axis < dim; ++axis)
          term *= factors[axis][place[axis]][axis == derived];
        sums[derived] += term;
      }
      for (int axis = 0; axis < dim && ++place[axis] > nodes.degree; ++axis)
        place[axis] = 0;
    }
    for (int axis = 0; axis < dim; ++axis)
      gradient[axis] = sums[axis] / lattice.cell_size(axis);
    return sums[dim];
  }

private:
  Lattice<dim> lattice;
  Nodes<dim> nodes;
  std::vector<dealii::Polynomials::Polynomial<double>> line;
  CellData values;
};

} // namespace internal

/// Where a smooth function is negative. Only its value() is called, also a little beyond the mesh. The shape refers to
/// the function, which must outlive it; after set_time(), the next CutMesh::reinit() sees the change.
template <int dim>
Shape<dim> make_level_set(const dealii::Function<dim> &function) {
  const compatibility::ObserverPointer<const dealii::Function<dim>> kept(&function, "AgFem::make_level_set");
  return Shape<dim>(internal::Solid::from_callback(dim, false, [kept](const double *coordinates, double *) {
    dealii::Point<dim> point;
    for (int axis = 0; axis < dim; ++axis)
      point[axis] = coordinates[axis];
    return kept->value(point);
  }));
}

/// A temporary function would be gone before the cells are cut.
template <int dim>
Shape<dim> make_level_set(const dealii::Function<dim> &&) = delete;

/// Where a scalar FE_Q function on a Cartesian mesh is negative. Its values are copied. On a distributed mesh the call
/// is collective, and the vector needs its ghost entries.
template <int dim, typename VectorType>
Shape<dim> make_level_set(const dealii::DoFHandler<dim> &dof_handler, const VectorType &vector) {
  AssertThrow(dof_handler.has_active_dofs(),
              ExcBadInput("Call distribute_dofs() on the level set's DoFHandler first."));
  return Shape<dim>(internal::Solid::from_callback(dim, true, internal::NodalLevelSet<dim>(dof_handler, vector)));
}

} // namespace AgFem

#endif
