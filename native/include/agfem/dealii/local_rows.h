// The rows of the program's matrix that one rank relaxes: its own, and those of others that its patches reach.
#ifndef AGFEM_DEALII_LOCAL_ROWS_H
#define AGFEM_DEALII_LOCAL_ROWS_H

#include <agfem/dealii/patch_solver.h>
#include <agfem/dealii/program_dofs.h>

#include <deal.II/lac/sparse_matrix.h>

// From 9.8 on, deal.II can have a Trilinos without Epetra.
#if defined(DEAL_II_WITH_TRILINOS) && (!DEAL_II_VERSION_GTE(9, 8, 0) || defined(DEAL_II_TRILINOS_WITH_EPETRA))
#define AGFEM_WITH_EPETRA
#include <Epetra_Import.h>
#include <Epetra_Vector.h>
#include <deal.II/lac/trilinos_index_access.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#endif

#include <deque>
#include <unordered_map>

namespace AgFem::internal {

/// Rows and columns share one local numbering: the owned dofs in their order, then the ghosts.
class LocalRows {
public:
  /// SparseMatrix does not show its arrays, so its entries are copied.
  LocalRows(const dealii::SparseMatrix<double> &matrix, const dealii::IndexSet &owned, const dealii::IndexSet &)
      : n_owned(owned.n_elements()), owned(owned) {
    for (Dof dof = 0; dof < n_owned; ++dof) {
      Copy &copy = copies.emplace_back(matrix.get_row_length(dof));
      for (auto entry = matrix.begin(dof), end = matrix.end(dof); entry != end; ++entry)
        copy.add(entry->column(), entry->value());
      rows.push_back(copy.view());
    }
  }

#ifdef AGFEM_WITH_EPETRA
  /// Collective. `wanted` holds the rows of other ranks.
  LocalRows(const dealii::TrilinosWrappers::SparseMatrix &matrix, const dealii::IndexSet &owned,
            const dealii::IndexSet &wanted)
      : n_owned(owned.n_elements()), owned(owned) {
    const Epetra_CrsMatrix &whole = matrix.trilinos_matrix();
    view_own_rows(whole);
    fetch_rows(whole, wanted);
    rows.resize(n_owned + ghosts.size());
    importer.emplace(map_of(ghosts, whole.Comm()), whole.RowMap());
  }
#endif

  LocalRows(const LocalRows &) = delete;
  LocalRows &operator=(const LocalRows &) = delete;

  int local(const Dof dof) const { return owned.is_element(dof) ? owned.index_within_set(dof) : ghost_places.at(dof); }

  Dof global(const std::size_t row) const {
    return row < n_owned ? owned.nth_index_in_set(row) : ghosts[row - n_owned];
  }

  /// Collective. Fills the ghost entries of a local vector from their owners.
  void update_ghosts([[maybe_unused]] std::vector<double> &vector) const {
#ifdef AGFEM_WITH_EPETRA
    if (importer)
      check_epetra(ghost_part(vector).Import(owned_part(vector), *importer, Insert));
#endif
  }

  /// Collective. Adds the ghost entries of a local vector to their owners' entries.
  void add_to_owners([[maybe_unused]] std::vector<double> &vector) const {
#ifdef AGFEM_WITH_EPETRA
    if (importer)
      check_epetra(owned_part(vector).Export(ghost_part(vector), *importer, Add));
#endif
  }

  const std::size_t n_owned;

  /// One for each local dof. It is empty for a ghost that was not wanted.
  std::vector<agfem::SparseRow> rows;

private:
  struct Copy {
    explicit Copy(const std::size_t size) {
      columns.reserve(size);
      values.reserve(size);
    }

    void add(const int column, const double value) {
      if (value == 0)
        return;
      columns.push_back(column);
      values.push_back(value);
    }

    agfem::SparseRow view() const { return {int(columns.size()), columns.data(), values.data()}; }

    std::vector<int> columns;
    std::vector<double> values;
  };

#ifdef AGFEM_WITH_EPETRA
  using Index = dealii::TrilinosWrappers::types::int_type;

  static void check_epetra(const int code) {
    AssertThrow(code == 0, ExcFailure("Epetra failed with the code " + std::to_string(code) + "."));
  }

  template <typename Dofs>
  static Epetra_Map map_of(const Dofs &dofs, const Epetra_Comm &communicator) {
    std::vector<Index> indices;
    std::copy(dofs.begin(), dofs.end(), std::back_inserter(indices));
    return Epetra_Map(Index(-1), int(indices.size()), indices.data(), Index(0), communicator);
  }

  Epetra_Vector owned_part(std::vector<double> &vector) const { return {View, importer->SourceMap(), vector.data()}; }

  Epetra_Vector ghost_part(std::vector<double> &vector) const {
    return {View, importer->TargetMap(), vector.data() + n_owned};
  }

  int find_or_add(const Dof dof) {
    if (!owned.is_element(dof) && ghost_places.try_emplace(dof, n_owned + ghosts.size()).second)
      ghosts.push_back(dof);
    return local(dof);
  }

  // Epetra numbers its columns as we do, unless an owned row is empty.
  void view_own_rows(const Epetra_CrsMatrix &matrix) {
    std::vector<int> places(matrix.NumMyCols());
    bool is_renumbered = false;
    for (int column = 0; column < matrix.NumMyCols(); ++column) {
      places[column] = find_or_add(dealii::TrilinosWrappers::global_index(matrix.ColMap(), column));
      is_renumbered = is_renumbered || places[column] != column;
    }
    for (int row = 0; row < matrix.NumMyRows(); ++row) {
      int size = 0, *columns = nullptr;
      double *values = nullptr;
      check_epetra(matrix.ExtractMyRowView(row, size, values, columns));
      rows.push_back({size, columns, values});
      if (!is_renumbered)
        continue;
      Copy &copy = copies.emplace_back(size);
      for (int k = 0; k < size; ++k)
        copy.add(places[columns[k]], values[k]);
      rows.back() = copy.view();
    }
  }

  void fetch_rows(const Epetra_CrsMatrix &matrix, const dealii::IndexSet &wanted) {
    const Epetra_Map map = map_of(wanted, matrix.Comm());
    Epetra_CrsMatrix fetched(::Copy, map, 0);
    check_epetra(fetched.Import(matrix, Epetra_Import(map, matrix.RowMap()), Insert));
    for (const Dof dof : wanted) {
      int size = 0;
      Index *columns = nullptr;
      double *values = nullptr;
      check_epetra(fetched.ExtractGlobalRowView(Index(dof), size, values, columns));
      Copy &copy = copies.emplace_back(size);
      for (int k = 0; k < size; ++k)
        copy.add(find_or_add(columns[k]), values[k]);
      const int row = find_or_add(dof);
      rows.resize(n_owned + ghosts.size());
      rows[row] = copy.view();
    }
  }

  std::optional<Epetra_Import> importer;
#endif

  dealii::IndexSet owned;
  std::vector<Dof> ghosts;
  std::unordered_map<Dof, int> ghost_places;
  std::deque<Copy> copies;
};

} // namespace AgFem::internal

#endif
