#include "partition.h"

#include "kernels/errors.h"

#include <Epetra_Import.h>
#include <Epetra_Vector.h>

#include <algorithm>
#include <climits>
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

template <typename Value, typename Test>
std::vector<bool> flags_of(const Value *values, const std::size_t count, const Test &test) {
  std::vector<bool> flags(count);
  std::transform(values, values + count, flags.begin(), test);
  return flags;
}

std::vector<bool> owned_among(const std::uint8_t *duties, const int count) {
  return flags_of(duties, count, [](const std::uint8_t duty) { return duty == AGFEM_DUTY_OWN; });
}

std::vector<int> ghosts_of(const Partition &partition) {
  std::vector<int> ghosts;
  for (std::size_t i = 0; i < partition.is_used.size(); ++i)
    if (partition.is_used[i] && !partition.owns_unknown[i])
      ghosts.push_back(static_cast<int>(i));
  return ghosts;
}

// The owned unknowns that are ghosts on some other rank.
std::vector<int> border_of(const Partition &partition, const Epetra_BlockMap &ghost_map) {
  const Epetra_Import importer(ghost_map, partition.owned_map);
  std::vector<int> places(importer.ExportLIDs(), importer.ExportLIDs() + importer.NumExportIDs());
  std::sort(places.begin(), places.end());
  places.erase(std::unique(places.begin(), places.end()), places.end());
  return pick(partition.owned, places);
}

// Some entries of a vector, packed for Trilinos.
struct Packed {
  Packed(std::vector<int> some, const std::vector<int> &global_index, const Epetra_Comm &comm)
      : places(std::move(some)), values(map_of(pick(global_index, places), comm)) {}

  // Calls visit(packed value, entry).
  template <typename Visit>
  void pair_with(Vector &vector, const Visit &visit) {
    for (std::size_t i = 0; i < places.size(); ++i)
      visit(values.Values()[i], vector[places[i]]);
  }

  void read(Vector &vector) {
    pair_with(vector, [](double &value, const double entry) { value = entry; });
  }

  const std::vector<int> places;
  Epetra_Vector values;
};

} // namespace

// Only the entries that cross ranks are packed, so an exchange costs nothing for the interior.
struct Partition::Exchange {
  Exchange(const Partition &partition, const std::vector<int> &global_index)
      : ghosts(ghosts_of(partition), global_index, partition.comm),
        border(border_of(partition, ghosts.values.Map()), global_index, partition.comm),
        importer(ghosts.values.Map(), border.values.Map()) {}

  void send_to_ghosts(Vector &vector) {
    border.read(vector);
    ghosts.values.Import(border.values, importer, Insert);
    ghosts.pair_with(vector, [](const double value, double &entry) { entry = value; });
  }

  // Combines the packed ghosts with their originals, and sends the outcome back.
  void combine(Vector &vector, const Epetra_CombineMode mode) {
    border.values.PutScalar(0);
    border.values.Export(ghosts.values, importer, mode);
    border.pair_with(
        vector, [=](double value, double &entry) { entry = mode == Add ? entry + value : std::max(entry, value); });
    send_to_ghosts(vector);
  }

  Packed ghosts, border;
  const Epetra_Import importer;
};

Partition::Partition(MPI_Comm communicator, const std::vector<int> &global_index, std::vector<bool> owns_unknown,
                     std::vector<bool> owns_cell)
    : comm(communicator), owns_unknown(std::move(owns_unknown)), owns_cell(std::move(owns_cell)),
      is_used(flags_of(global_index.data(), global_index.size(), [](const int index) { return index >= 0; })),
      owned(places_of(this->owns_unknown)), global_index(global_index),
      owned_map(map_of(pick(global_index, owned), comm)) {
  if (comm.NumProc() > 1)
    exchange = std::make_unique<Exchange>(*this, global_index);
}

Partition::~Partition() = default;

std::unique_ptr<Partition> Partition::whole(const int n_unknowns, const int n_cells) {
  std::vector<int> indices(n_unknowns);
  std::iota(indices.begin(), indices.end(), 0);
  return std::make_unique<Partition>(MPI_COMM_SELF, indices, std::vector<bool>(n_unknowns, true),
                                     std::vector<bool>(n_cells, true));
}

std::unique_ptr<Partition> Partition::of_unknowns(const agfem_share &share, const int n_unknowns, const int n_cells) {
  return std::make_unique<Partition>(MPI_COMM_WORLD, std::vector(share.unknown_index, share.unknown_index + n_unknowns),
                                     owned_among(share.unknown_duty, n_unknowns),
                                     owned_among(share.cell_duty, n_cells));
}

std::unique_ptr<Partition> Partition::of_cells(const agfem_share &share, const int n_cells) {
  return of_unknowns({nullptr, nullptr, share.cell_index, share.cell_duty}, n_cells, 0);
}

Partition::Numbering Partition::consecutive(const int n_spare) const {
  double count = static_cast<double>(owned.size()) + n_spare, end = 0;
  comm.ScanSum(&count, &end, 1);
  const double total = sum(count);
  if (total > INT_MAX)
    throw TooLarge("The system has more rows than Trilinos can index in 32 bits.");
  Vector indices(is_used.size(), -1);
  for (std::size_t i = 0; i < owned.size(); ++i)
    indices[owned[i]] = end - count + static_cast<double>(i);
  update_ghosts(indices);
  return {static_cast<int>(end - count), static_cast<int>(total), {indices.begin(), indices.end()}};
}

void Partition::update_ghosts(Vector &vector) const {
  if (exchange)
    exchange->send_to_ghosts(vector);
}

void Partition::sum_over_copies(Vector &vector) const {
  if (!exchange)
    return;
  exchange->ghosts.read(vector);
  exchange->combine(vector, Add);
}

void Partition::max_over_copies(Vector &vector) const {
  if (!exchange)
    return;
  exchange->ghosts.read(vector);
  exchange->combine(vector, AbsMax);
}

void Partition::change(Vector &vector, const std::function<void()> &work) const {
  if (!exchange)
    return work();
  exchange->ghosts.read(vector);
  work();
  exchange->ghosts.pair_with(vector, [](double &value, const double entry) { value = entry - value; });
  exchange->combine(vector, Add);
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
