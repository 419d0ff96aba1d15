#ifndef AGFEM_DEALII_PRECONDITIONER_H
#define AGFEM_DEALII_PRECONDITIONER_H

#include <agfem/dealii/aggregated_space.h>
#include <agfem/dealii/coarse_level.h>
#include <agfem/dealii/patches.h>
#include <agfem/dealii/smoother.h>

namespace AgFem {

/// For SolverCG on a symmetric positive definite matrix that was assembled on an AggregatedSpace, in any basis: a
/// forward sweep of exact solves on the aggregates, a correction on the multilinear space, and a backward sweep.
///
/// The multilinear level goes to Trilinos's ML where the program has started MPI, and otherwise to UMFPACK.
class PreconditionAggregated : public compatibility::EnableObserverPointer {
public:
  PreconditionAggregated() = default;

  template <int dim, typename MatrixType>
  PreconditionAggregated(const MatrixType &matrix, const CutMesh<dim> &mesh, const dealii::DoFHandler<dim> &dof_handler,
                         const AggregatedSpace<dim> &space, const dealii::AffineConstraints<double> &constraints) {
    initialize(matrix, mesh, dof_handler, space, constraints);
  }

  /// The matrix is a SparseMatrix<double>, whose entries are copied, or a TrilinosWrappers::SparseMatrix, which must
  /// stay as it is while this is in use. The rest is what it was assembled with. Collective.
  template <int dim, typename MatrixType>
  void initialize(const MatrixType &matrix, const CutMesh<dim> &mesh, const dealii::DoFHandler<dim> &dof_handler,
                  const AggregatedSpace<dim> &space, const dealii::AffineConstraints<double> &constraints) {
    levels.reset();
    const internal::Cut<dim> &cut = *mesh.get_cut();
    const internal::Ranks &ranks = cut.lattice.ranks;
    bool changes_basis = false;
    ranks.together([&] {
      AssertThrow(&dof_handler.get_triangulation() == &mesh.get_triangulation() &&
                      space.locally_relevant_dofs().size() == dof_handler.n_dofs(),
                  ExcBadInput("The mesh and the DoFHandler must be those that the space was made from."));
      AssertThrow(constraints.n_constraints() == 0 || constraints.is_closed(),
                  ExcBadInput("The constraints are open. Call close(), and assemble the matrix with them."));
      check_rows(matrix, dof_handler.locally_owned_dofs());
      changes_basis = is_modal(cut, dof_handler, space);
    });
    const bool is_hierarchical = ranks.max(changes_basis) > 0;
    internal::MultilinearSpace<dim> coarse_space(dof_handler, constraints, is_hierarchical);
    levels =
        std::make_unique<Levels>(matrix, internal::Patches<dim>(cut, dof_handler, constraints, is_hierarchical),
                                 coarse_space, dof_handler.locally_owned_dofs(), space.locally_relevant_dofs(), ranks);
    list_constrained_rows(dof_handler.locally_owned_dofs(), constraints);
  }

  /// Takes Vector<double>, TrilinosWrappers::MPI::Vector or LinearAlgebra::distributed::Vector<double>. Collective, and
  /// for one thread at a time.
  template <typename VectorType>
  void vmult(VectorType &result, const VectorType &residual) const {
    AssertThrow(levels != nullptr, ExcBadInput("The preconditioner is not set up. Call initialize()."));
    const internal::LocalRows &matrix = levels->matrix;
    for (const VectorType *vector : {&std::as_const(result), &residual})
      AssertThrow(std::size_t(vector->end() - vector->begin()) == matrix.n_owned,
                  ExcBadInput("The vectors must hold the locally owned dofs, and no others."));
    std::vector<double> load(matrix.rows.size()), solution(load.size());
    std::copy(residual.begin(), residual.end(), load.begin());
    matrix.update_ghosts(load);

    levels->smoother.sweep(true, load, solution);
    levels->coarse.correct(matrix, load, solution);
    matrix.update_ghosts(solution);
    levels->smoother.sweep(false, load, solution);

    for (const auto &[row, diagonal] : levels->constrained_rows)
      solution[row] = load[row] / diagonal;
    std::copy_n(solution.begin(), matrix.n_owned, result.begin());
  }

  template <typename VectorType>
  void Tvmult(VectorType &result, const VectorType &residual) const {
    vmult(result, residual);
  }

private:
  struct Levels {
    template <int dim, typename MatrixType>
    Levels(const MatrixType &whole, const internal::Patches<dim> &patches,
           internal::MultilinearSpace<dim> &coarse_space, const dealii::IndexSet &owned,
           const dealii::IndexSet &relevant, const internal::Ranks &ranks)
        : matrix(whole, owned, patches.ghosts()), smoother(matrix, patches.all, ranks),
          coarse(coarse_space, whole, owned, relevant, ranks) {}

    internal::LocalRows matrix;
    internal::Smoother smoother;
    internal::CoarseLevel coarse;
    std::vector<std::pair<int, double>> constrained_rows;
  };

  static void check_rows(const dealii::SparseMatrix<double> &matrix, const dealii::IndexSet &owned) {
    AssertThrow(owned.n_elements() == owned.size(),
                ExcUnsupported("On several ranks, the matrix must be a TrilinosWrappers::SparseMatrix."));
    AssertThrow(!matrix.empty() && matrix.m() == owned.size() && matrix.n() == owned.size(),
                ExcBadInput("The matrix must have a row and a column for each dof."));
  }

#ifdef AGFEM_WITH_EPETRA
  static void check_rows(const dealii::TrilinosWrappers::SparseMatrix &matrix, const dealii::IndexSet &owned) {
    AssertThrow(matrix.is_compressed() && matrix.m() == owned.size() && matrix.n() == owned.size() &&
                    matrix.locally_owned_range_indices() == owned,
                ExcBadInput("The matrix must be compressed, and have a row and a column for each locally owned dof."));
  }
#endif

  /// Whether the space restates a load on this rank's first cell in the domain.
  template <int dim>
  static bool is_modal(const internal::Cut<dim> &cut, const dealii::DoFHandler<dim> &dof_handler,
                       const AggregatedSpace<dim> &space) {
    for (const auto &cell : dof_handler.active_cell_iterators()) {
      if (cell->is_artificial() || cut.find(*cell) < 0)
        continue;
      dealii::Vector<double> ones(cell->get_fe().n_dofs_per_cell());
      ones = 1;
      dealii::Vector<double> restated = ones;
      space.change_basis(cell, restated);
      return restated != ones;
    }
    return false;
  }

  // Such a row has its diagonal entry alone, or none if the assembly skips the cells outside.
  void list_constrained_rows(const dealii::IndexSet &owned, const dealii::AffineConstraints<double> &constraints) {
    int index = 0;
    for (const internal::Dof dof : owned) {
      if (constraints.is_constrained(dof)) {
        const agfem::SparseRow &row = levels->matrix.rows[index];
        const auto place = std::find(row.columns, row.columns + row.size, index) - row.columns;
        levels->constrained_rows.emplace_back(index, place < row.size && row.values[place] > 0 ? row.values[place] : 1);
      }
      ++index;
    }
  }

  std::unique_ptr<Levels> levels;
};

} // namespace AgFem

#endif
