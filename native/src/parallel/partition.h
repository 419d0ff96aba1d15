// How a rank's unknowns and cells fit into the whole problem.
//
// A rank integrates every cell that touches one of its rows, so those are complete without communication.
// Its vectors hold all of its free unknowns, ghosts included. Trilinos sees the owned ones, by their global index.
#pragma once

#include <agfem/solver.h>

#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>

#include <functional>
#include <memory>
#include <vector>

namespace agfem::internal {

using Vector = std::vector<double>;

// Sets its second argument, which already has the right size, ghosts included.
using Operator = std::function<void(const Vector &, Vector &)>;

class Partition {
public:
  // For each local unknown its global index and whether this rank owns it, and whether it owns each cell.
  // An unknown with an index of -1 is unused: it is in no row or column.
  Partition(MPI_Comm communicator, const std::vector<int> &global_index, std::vector<bool> owns_unknown,
            std::vector<bool> owns_cell);

  ~Partition();

  // One rank that has everything.
  static std::unique_ptr<Partition> whole(int n_unknowns, int n_cells);
  static std::unique_ptr<Partition> of_unknowns(const agfem_share &share, int n_unknowns, int n_cells);

  // For vectors that have an entry for each cell.
  static std::unique_ptr<Partition> of_cells(const agfem_share &share, int n_cells);

  // Numbers the owned unknowns rank after rank, and leaves each rank so many indices after its own. Unused ones get -1.
  struct Numbering {
    int first, n_global;
    std::vector<int> index_of;
  };
  Numbering consecutive(int n_spare = 0) const;

  void update_ghosts(Vector &vector) const;

  // These leave the same value in all copies of an entry. The values for the maximum must not be negative.
  void sum_over_copies(Vector &vector) const;
  void max_over_copies(Vector &vector) const;

  // Runs a change that may touch ghosts, and passes it on. No two ranks may change the same entry.
  void change(Vector &vector, const std::function<void()> &work) const;

  void to_owned(const Vector &local, double *owned_part) const;
  void from_owned(const double *owned_part, Vector &local) const;

  // Over all ranks.
  double dot(const Vector &a, const Vector &b) const;
  void sum(std::vector<double> &values) const;
  double sum(double value) const;
  double max(double value) const;

  const Epetra_MpiComm comm;
  const std::vector<bool> owns_unknown, owns_cell, is_used;
  const std::vector<int> owned; // the local indices of the owned unknowns, ascending
  const std::vector<int> global_index;
  const Epetra_Map owned_map;

private:
  struct Exchange;
  std::unique_ptr<Exchange> exchange; // null on one rank
};

} // namespace agfem::internal
