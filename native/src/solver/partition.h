// How a rank's unknowns and cells fit into the whole problem.
//
// A rank holds every cell that touches one of its own unknowns, so its own rows are complete without communication.
// Its vectors hold all of its free unknowns, ghosts included. Trilinos sees the owned ones, by their global index.
#pragma once

#include <Epetra_Import.h>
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
  Partition(MPI_Comm communicator, const std::vector<int> &global_index, std::vector<bool> owns_unknown,
            std::vector<bool> owns_cell);

  // One rank that has everything.
  static std::unique_ptr<Partition> whole(int n_unknowns, int n_cells);

  void update_ghosts(Vector &vector) const;
  void to_owned(const Vector &local, double *owned_part) const;
  void from_owned(const double *owned_part, Vector &local) const;

  // Over all ranks.
  double dot(const Vector &a, const Vector &b) const;
  void sum(std::vector<double> &values) const;
  double sum(double value) const;
  double max(double value) const;

  const Epetra_MpiComm comm;
  const std::vector<bool> owns_unknown, owns_cell;
  const std::vector<int> owned; // the local indices of the owned unknowns, ascending
  const Epetra_Map local_map, owned_map;

private:
  std::unique_ptr<Epetra_Import> importer;
};

} // namespace agfem::internal
