#include "partition.h"

#include <Epetra_Vector.h>

#include <numeric>

namespace agfem::internal {

namespace {

std::vector<int> places_of(const std::vector<bool> &flags) {
  std::vector<int> places;
  for (std::size_t i = 0; i < flags.size(); ++i)
    if (flags[i])
      places.push_back(static_cast<int>(i));
  return places;
}

Epetra_Map map_of(const std::vector<int> &indices, const Epetra_Comm &comm) {
  return {-1, static_cast<int>(indices.size()), indices.data(), 0, comm};
}

std::vector<int> pick(const std::vector<int> &values, std::vector<int> places) {
  for (int &place : places)
    place = values[place];
  return places;
}

} // namespace

Partition::Partition(MPI_Comm communicator, const std::vector<int> &global_index, std::vector<bool> owns_unknown,
                     std::vector<bool> owns_cell)
    : comm(communicator), owns_unknown(std::move(owns_unknown)), owns_cell(std::move(owns_cell)),
      owned(places_of(this->owns_unknown)), local_map(map_of(global_index, comm)),
      owned_map(map_of(pick(global_index, owned), comm)) {
  if (comm.NumProc() > 1)
    importer = std::make_unique<Epetra_Import>(local_map, owned_map);
}

std::unique_ptr<Partition> Partition::whole(const int n_unknowns, const int n_cells) {
  std::vector<int> indices(n_unknowns);
  std::iota(indices.begin(), indices.end(), 0);
  return std::make_unique<Partition>(MPI_COMM_SELF, indices, std::vector<bool>(n_unknowns, true),
                                     std::vector<bool>(n_cells, true));
}

void Partition::update_ghosts(Vector &vector) const {
  if (!importer)
    return;
  Epetra_Vector source(owned_map, false), target(View, local_map, vector.data());
  to_owned(vector, source.Values());
  target.Import(source, *importer, Insert);
}

void Partition::to_owned(const Vector &local, double *owned_part) const {
  for (std::size_t i = 0; i < owned.size(); ++i)
    owned_part[i] = local[owned[i]];
}

void Partition::from_owned(const double *owned_part, Vector &local) const {
  for (std::size_t i = 0; i < owned.size(); ++i)
    local[owned[i]] = owned_part[i];
  update_ghosts(local);
}

double Partition::dot(const Vector &a, const Vector &b) const {
  double local = 0;
  for (const int i : owned)
    local += a[i] * b[i];
  return sum(local);
}

void Partition::sum(std::vector<double> &values) const {
  std::vector<double> local = values;
  if (!values.empty())
    comm.SumAll(local.data(), values.data(), static_cast<int>(values.size()));
}

double Partition::sum(double value) const {
  double total = 0;
  comm.SumAll(&value, &total, 1);
  return total;
}

double Partition::max(double value) const {
  double largest = 0;
  comm.MaxAll(&value, &largest, 1);
  return largest;
}

} // namespace agfem::internal
