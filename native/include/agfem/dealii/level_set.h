// Shapes where a function of the program's own is negative. Such a function is sampled, cell by cell and from several
// threads, so a feature much smaller than a cell may be missed. An exception that it throws reaches the caller.
#ifndef AGFEM_DEALII_LEVEL_SET_H
#define AGFEM_DEALII_LEVEL_SET_H

#include <agfem/dealii/interpolant.h>
#include <agfem/dealii/shape.h>

#include <deal.II/base/function.h>

namespace AgFem {
namespace internal {

/// A copy of a finite element function that finds a point's cell by arithmetic.
template <int dim>
class NodalLevelSet {
public:
  template <typename VectorType>
  NodalLevelSet(const dealii::DoFHandler<dim> &dof_handler, const VectorType &vector)
      : lattice(dof_handler.get_triangulation()) {
    const NodeLayout<dim> layout(dof_handler.get_fe());
    AssertThrow(lattice.fills_box && layout.components.size() == 1 && dof_handler.get_fe_collection().size() == 1 &&
                    layout.components[0].degree <= Interpolant<dim>::max_degree,
                ExcUnsupported("A level set needs one scalar FE_Q, of degree 15 at most, on a mesh that fills a box."));
    check_vector(dof_handler, vector, "The level set's vector");
    interpolant = Interpolant<dim>(layout.components[0]);
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        values[lattice.frame(*cell).leaf] = nodal_values(*cell, vector, layout, lattice);

    // Which cells of other ranks a cut will need is not known yet. With automatic roots, they lie within the halo.
    check_library();
    values.merge(lattice.share(values, agfem_halo(dim) + 1));
  }

  double operator()(const double *coordinates, double *gradient) const {
    dealii::Point<dim> point;
    for (int axis = 0; axis < dim; ++axis)
      point[axis] = coordinates[axis];
    for (std::int32_t level = 0; level < lattice.n_levels; ++level) {
      const auto [leaf, unit] = lattice.locate(point, level);
      const auto cell = values.find(leaf);
      if (cell == values.end())
        continue;
      const auto found = interpolant(cell->second.data(), unit);
      for (int axis = 0; axis < dim; ++axis)
        gradient[axis] = found[axis] / lattice.cell_size(axis, level);
      return found[dim];
    }
    AssertThrow(false,
                ExcUnsupported("The level set is needed far from this rank's cells. Keep a distributed level set on "
                               "the mesh that it cuts, do not move the shape, and use Roots::automatic."));
  }

private:
  Lattice<dim> lattice;
  Interpolant<dim> interpolant;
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
