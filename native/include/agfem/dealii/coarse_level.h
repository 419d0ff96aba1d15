// The program's matrix on the multilinear space, and deal.II's solvers for it.
#ifndef AGFEM_DEALII_COARSE_LEVEL_H
#define AGFEM_DEALII_COARSE_LEVEL_H

#include <agfem/dealii/local_rows.h>
#include <agfem/dealii/multilinear_space.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>

#ifdef AGFEM_WITH_EPETRA
#include <Teuchos_ParameterList.hpp>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_vector.h>
#endif

namespace AgFem::internal {

class CoarseLevel {
public:
  /// Collective.
  template <int dim, typename MatrixType>
  CoarseLevel(MultilinearSpace<dim> &space, const MatrixType &matrix, const dealii::IndexSet &owned,
              const dealii::IndexSet &relevant, const Ranks &ranks) {
    const auto counts = ranks.gather(std::vector<Dof>{Dof(space.vertices.size())});
    Dof first = 0, total = 0;
    for (unsigned int rank = 0; rank < ranks.count; total += counts[rank++][0])
      first = rank == ranks.own ? total : first;
    if (total == 0)
      return;
    coarse_owned.set_size(total);
    coarse_owned.add_range(first, first + space.vertices.size());
    set_up(space, matrix, owned, relevant);
  }

  CoarseLevel(const CoarseLevel &) = delete;
  CoarseLevel &operator=(const CoarseLevel &) = delete;

  /// Collective. Corrects the owned entries of a local vector.
  void correct(const LocalRows &matrix, const std::vector<double> &right_hand_side,
               std::vector<double> &solution) const {
    if (coarse_owned.size() == 0)
      return;
    std::vector<double> residual(matrix.n_owned);
    for (const int dof : reached)
      residual[dof] = right_hand_side[dof] - matrix.rows[dof].times(solution.data());
    solve(residual);
    for (const int dof : reached)
      solution[dof] += residual[dof];
  }

private:
  using Entries = std::vector<std::tuple<Dof, Dof, double>>;

  /// The diagonal is raised by this part, which keeps a body that nothing holds from making the matrix singular.
  static constexpr double shift = 1e-12;

  /// Turns a residual into its correction, through a prolongation and a solver that take such vectors.
  template <typename Matrix, typename Solver, typename Vector>
  void solve_by(const Matrix &prolongation, const Solver &solver, const Vector &fine, const Vector &coarse) {
    solve = [&prolongation, &solver, fine = fine, load = coarse, answer = coarse](std::vector<double> &values) mutable {
      std::copy(values.begin(), values.end(), fine.begin());
      prolongation.Tvmult(load, fine);
      solver.vmult(answer, load);
      prolongation.vmult(fine, answer);
      std::copy(fine.begin(), fine.end(), values.begin());
    };
  }

  /// One more than its coarse number at each owned free vertex, and zero elsewhere.
  template <int dim, typename Vector>
  void number_vertices(const MultilinearSpace<dim> &space, Vector &numbers) const {
    auto next = coarse_owned.begin();
    for (const auto &vertex : space.vertices)
      numbers(vertex.first) = *next++ + 1;
    numbers.compress(dealii::VectorOperation::insert);
  }

  template <int dim, typename Vector>
  Entries prolongation_entries(MultilinearSpace<dim> &space, const dealii::IndexSet &owned, const Vector &numbers,
                               dealii::DynamicSparsityPattern &pattern) {
    Entries entries;
    for (const Dof dof : owned) {
      for (const auto &[vertex, weight] : space.terms_of(dof))
        if (const double number = numbers(vertex); number > 0)
          entries.emplace_back(dof, Dof(number) - 1, weight);
      if (!entries.empty() && std::get<0>(entries.back()) == dof)
        reached.push_back(owned.index_within_set(dof));
    }
    pattern.reinit(owned.size(), coarse_owned.size(), owned);
    for (const auto &[dof, vertex, weight] : entries)
      pattern.add(dof, vertex);
    return entries;
  }

  template <typename Matrix>
  static void fill(const Entries &entries, Matrix &matrix) {
    for (const auto &[dof, vertex, weight] : entries)
      matrix.set(dof, vertex, weight);
    matrix.compress(dealii::VectorOperation::insert);
  }

  template <typename Matrix>
  void multiply(const Matrix &prolongation, const Matrix &fine, Matrix &restricted, Matrix &coarse) const {
    prolongation.Tmmult(restricted, fine);
    restricted.mmult(coarse, prolongation);
    std::vector<double> diagonal;
    for (const Dof row : coarse_owned)
      diagonal.push_back(std::as_const(coarse).diag_element(row));
    for (const Dof row : coarse_owned)
      coarse.add(row, row, shift * diagonal[coarse_owned.index_within_set(row)]);
    coarse.compress(dealii::VectorOperation::add);
  }

  template <int dim>
  void set_up(MultilinearSpace<dim> &space, const dealii::SparseMatrix<double> &matrix, const dealii::IndexSet &owned,
              const dealii::IndexSet &) {
    dealii::Vector<double> fine(owned.size());
    number_vertices(space, fine);
    dealii::DynamicSparsityPattern pattern;
    const Entries entries = prolongation_entries(space, owned, fine, pattern);
    serial_pattern.copy_from(pattern);
    serial_prolongation.reinit(serial_pattern);
    fill(entries, serial_prolongation);

    // The products fill these patterns.
    dealii::SparsityPattern restricted_pattern, coarse_pattern;
    dealii::SparseMatrix<double> restricted(restricted_pattern), coarse(coarse_pattern);
    multiply(serial_prolongation, matrix, restricted, coarse);
    const dealii::Vector<double> small(coarse.m());
#ifdef AGFEM_WITH_EPETRA
    // Trilinos cannot run before the program has started MPI.
    if (dealii::Utilities::MPI::job_supports_mpi()) {
      coarse_matrix.emplace().reinit(coarse, 0.);
      set_up_multigrid(space);
      return solve_by(serial_prolongation, *multigrid, fine, small);
    }
#endif
#ifdef DEAL_II_WITH_UMFPACK
    factors.initialize(coarse);
    solve_by(serial_prolongation, factors, fine, small);
#else
    AssertThrow(false,
                ExcUnsupported("The preconditioner needs a deal.II with UMFPACK, or else one with Trilinos and a "
                               "program that has started MPI."));
#endif
  }

#ifdef AGFEM_WITH_EPETRA
  template <int dim>
  void set_up(MultilinearSpace<dim> &space, const dealii::TrilinosWrappers::SparseMatrix &matrix,
              const dealii::IndexSet &owned, const dealii::IndexSet &relevant) {
    const auto communicator = matrix.get_mpi_communicator();
    dealii::TrilinosWrappers::MPI::Vector fine(owned, communicator), numbers(owned, relevant, communicator);
    number_vertices(space, fine);
    numbers = fine;
    dealii::DynamicSparsityPattern pattern;
    const Entries entries = prolongation_entries(space, owned, numbers, pattern);
    prolongation.emplace().reinit(owned, coarse_owned, pattern, communicator);
    fill(entries, *prolongation);

    dealii::TrilinosWrappers::SparseMatrix restricted;
    multiply(*prolongation, matrix, restricted, coarse_matrix.emplace());
    set_up_multigrid(space);
    solve_by(*prolongation, *multigrid, fine, dealii::TrilinosWrappers::MPI::Vector(coarse_owned, communicator));
  }

  // What the matrix may nearly annul: a constant in each component, and rotations if those can be a displacement.
  template <int dim>
  void set_up_multigrid(const MultilinearSpace<dim> &space) {
    const unsigned int n_rotations = space.n_components == dim ? dim * (dim - 1) / 2 : 0;
    const std::size_t n = space.vertices.size();
    std::vector<double> motions((space.n_components + n_rotations) * n + 1); // ML refuses a null pointer
    std::size_t row = 0;
    for (const auto &[dof, vertex] : space.vertices) {
      motions[vertex.component * n + row] = 1;
      for (unsigned int a = 0, b = 1; a < n_rotations; ++a, b = (b + 1) % dim)
        motions[(dim + a) * n + row] = vertex.component == a   ? -vertex.point[b]
                                       : vertex.component == b ? vertex.point[a]
                                                               : 0;
      ++row;
    }

    Teuchos::ParameterList parameters;
    std::unique_ptr<Epetra_MultiVector> no_modes;
    dealii::TrilinosWrappers::PreconditionAMG::AdditionalData().set_parameters(parameters, no_modes, *coarse_matrix);
    parameters.set("null space: type", "pre-computed");
    parameters.set("null space: dimension", int(space.n_components + n_rotations));
    parameters.set("null space: vectors", motions.data());
    multigrid.emplace().initialize(*coarse_matrix, parameters);
  }

  // These call MPI as they are made.
  std::optional<dealii::TrilinosWrappers::SparseMatrix> prolongation, coarse_matrix;
  std::optional<dealii::TrilinosWrappers::PreconditionAMG> multigrid;
#endif

  dealii::SparsityPattern serial_pattern;
  dealii::SparseMatrix<double> serial_prolongation;
  dealii::SparseDirectUMFPACK factors;

  dealii::IndexSet coarse_owned;

  /// The owned dofs that have a share in a coarse function, in the local numbering.
  std::vector<int> reached;
  std::function<void(std::vector<double> &)> solve;
};

} // namespace AgFem::internal

#endif
