// The dofs of the assembly by deal.II: those of the space, and with weak aggregation one for the distance of each
// extended unknown from its extension, and one for all distances that are zero. All but the free ones are constrained,
// and each rank has its own copies of those.
#pragma once

#include "algebra/trilinos_matrix.h"
#include "kernels/extension.h"

#include <deal.II/lac/affine_constraints.h>

namespace agfem::internal {

class DofNumbering {
public:
  using Index = dealii::types::global_dof_index;

  static int n_constrained(const Model &model) {
    return model.space.n_fixed + model.space.constraints.n_rows + model.space.extension.n_rows + 1;
  }

  DofNumbering(const Model &model, const TrilinosMatrix &matrix)
      : model(model), matrix(matrix), n_free(model.space.n_free),
        first_distance(model.n_unknowns() + model.space.constraints.n_rows),
        zero(first_distance + model.space.extension.n_rows) {}

  std::vector<int> of_cell(const int cell) const { return {model.dofs(cell), model.dofs(cell + 1)}; }

  std::vector<int> of_distance(const int cell) const {
    std::vector<int> dofs = of_cell(cell);
    for (int &dof : dofs)
      dof = dof < n_free && model.extension_row[dof] >= 0 ? first_distance + model.extension_row[dof] : zero;
    return dofs;
  }

  std::vector<int> of_interface(const agfem_interface &interface) const {
    std::vector<int> dofs = of_cell(interface.cell);
    dofs.insert(dofs.end(), model.dofs(interface.other), model.dofs(interface.other + 1));
    return dofs;
  }

  // Calls visit(unknown, weight) for each term of a dof.
  template <typename Visit>
  void for_each_term(const int dof, const Visit &visit) const {
    if (dof < first_distance)
      internal::for_each_term(model, Part::function, dof, visit);
    else if (dof < zero)
      internal::for_each_term(model, Part::distance, model.space.extended[dof - first_distance], visit);
  }

  Index global(const int dof) const {
    return dof < n_free ? matrix.numbering.index_of[dof]
                        : matrix.numbering.first + matrix.partition.owned.size() + (dof - n_free);
  }

  std::vector<Index> global(const std::vector<int> &dofs) const {
    std::vector<Index> indices(dofs.size());
    std::transform(dofs.begin(), dofs.end(), indices.begin(), [&](const int dof) { return global(dof); });
    return indices;
  }

  // Fixed values become inhomogeneities. A row with unused unknowns lies on no cell that this rank integrates.
  void constrain(const double *fixed_values, dealii::AffineConstraints<double> &constraints) const {
    constraints.clear();
    std::vector<std::pair<Index, double>> entries;
    for (int dof = n_free; dof <= zero; ++dof) {
      double inhomogeneity = 0;
      entries.clear();
      for_each_term(dof, [&](const int unknown, const double weight) {
        if (unknown >= n_free)
          inhomogeneity += weight * fixed_values[unknown - n_free];
        else if (matrix.partition.is_used[unknown])
          entries.emplace_back(global(unknown), weight);
      });
      constraints.add_line(global(dof));
      constraints.add_entries(global(dof), entries);
      constraints.set_inhomogeneity(global(dof), inhomogeneity);
    }
    constraints.close();
  }

private:
  const Model &model;
  const TrilinosMatrix &matrix;
  const int n_free, first_distance, zero;
};

} // namespace agfem::internal
