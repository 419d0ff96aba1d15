#ifndef AGFEM_DEALII_INTERFACE_SPACE_H
#define AGFEM_DEALII_INTERFACE_SPACE_H

#include <agfem/dealii/aggregated_space.h>
#include <agfem/dealii/interface_mesh.h>

namespace AgFem {

/// Two fields in one DoFHandler, each aggregated on its side of an interface. The first components of the element are
/// the field of side 0, and the others that of side 1. A field can have FE_Nothing in the cells that miss its side.
///
/// A side is assembled with the element of its field alone, on side().get_dof_indices(). A patch of the interface has
/// the functions of side 0 on its one cell, and then those of side 1 on the other.
template <int dim>
class InterfaceSpace {
public:
  InterfaceSpace() = default;

  InterfaceSpace(const InterfaceMesh<dim> &mesh, const dealii::DoFHandler<dim> &dof_handler,
                 dealii::AffineConstraints<double> &constraints, const Basis basis = Basis::lagrange,
                 const std::optional<unsigned int> n_first_components = std::nullopt) {
    reinit(mesh, dof_handler, constraints, basis, n_first_components);
  }

  /// As AggregatedSpace::reinit(). Side 0 has half of the components, unless their number is given.
  void reinit(const InterfaceMesh<dim> &mesh, const dealii::DoFHandler<dim> &dof_handler,
              dealii::AffineConstraints<double> &constraints, const Basis basis = Basis::lagrange,
              const std::optional<unsigned int> n_first_components = std::nullopt) {
    sides = {};
    AssertThrow(dof_handler.get_fe_collection().size() > 0, ExcBadInput("Distribute the DoFHandler's dofs first."));
    const unsigned int total = dof_handler.get_fe().n_components(), first = n_first_components.value_or(total / 2);
    AssertThrow(first > 0 && first < total && (n_first_components || total == 2 * first),
                ExcBadInput("The element " + dof_handler.get_fe().get_name() +
                            " does not divide into two fields. Use an FESystem of both, and if their numbers of "
                            "components differ, give that of the first."));
    sides[0].build(mesh.side(0), dof_handler, constraints, basis, {0, first});
    sides[1].build(mesh.side(1), dof_handler, constraints, basis, {first, total - first});
  }

  /// The space of one field. It counts components, and the functions of a cell, within that field.
  const AggregatedSpace<dim> &side(const unsigned int side) const {
    AssertThrow(side < 2, ExcBadInput("The sides of an interface are 0 and 1."));
    return sides[side];
  }

  /// They can be of two cells, so add their couplings to the sparsity pattern.
  std::vector<dealii::types::global_dof_index> get_dof_indices(const InterfacePatch<dim> &patch) const {
    std::vector<internal::Dof> dofs = sides[0].get_dof_indices(patch.cells[0]);
    for (const internal::Dof dof : sides[1].get_dof_indices(patch.cells[1]))
      dofs.push_back(dof);
    return dofs;
  }

  /// Restates, in the space's basis, what was assembled on a patch with FE_Q's functions.
  void change_basis(const InterfacePatch<dim> &patch, dealii::FullMatrix<double> &matrix,
                    dealii::Vector<double> &vector) const {
    const dealii::FullMatrix<double> first = sides[0].change_on(patch.cells[0]);
    if (first.empty())
      return;
    const dealii::FullMatrix<double> second = sides[1].change_on(patch.cells[1]);
    dealii::FullMatrix<double> change(first.m() + second.m());
    change.fill(first);
    change.fill(second, first.m(), first.m());
    internal::change_basis(change, matrix);
    internal::change_basis(change, vector);
  }

  /// As those of AggregatedSpace, for both fields.
  template <typename VectorType>
  void to_nodal_values(VectorType &solution) const {
    for (const AggregatedSpace<dim> &side : sides)
      side.to_nodal_values(solution);
  }

  template <typename InVector, typename OutVector>
  void to_nodal_values(const InVector &coefficients, OutVector &nodal) const {
    for (const AggregatedSpace<dim> &side : sides)
      side.to_nodal_values(coefficients, nodal);
  }

  /// For both fields: the second space has kept the lines of the first.
  const dealii::IndexSet &locally_relevant_dofs() const { return sides[1].locally_relevant_dofs(); }

private:
  std::array<AggregatedSpace<dim>, 2> sides;
};

/// The factors with which Nitsche's method joins the sides on a patch, and is stable at any contrast and any cut.
struct InterfaceWeights {
  /// Takes the penalties of each side for the selector "all", with their material.
  template <int dim>
  InterfaceWeights(const InterfacePatch<dim> &patch, const std::array<dealii::Vector<double>, 2> &penalties) {
    const double first = penalties[0][patch.cells[0]->active_cell_index()];
    const double second = penalties[1][patch.cells[1]->active_cell_index()];
    flux = {second / (first + second), first / (first + second)};

    // A side's flux needs its penalty times the square of its weight, and these weights make the sum least.
    penalty = first * flux[0];
  }

  /// The share of each side in the mean flux.
  std::array<double, 2> flux{};

  /// The factor of the product of the jumps.
  double penalty = 0;
};

} // namespace AgFem

#endif
