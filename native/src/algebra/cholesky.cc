#include "cholesky.h"

#include "kernels/errors.h"
#include "kernels/lists.h"
#include "parallel/runtime.h"

#include <dmumps_c.h>
#include <metis.h>

#include <algorithm>
#include <numeric>
#include <string>
#include <utility>

namespace agfem::internal {

namespace {

enum class Job { start = -1, finish = -2, analyse = 1, factorise = 2, solve = 3 };

// Refinement removes the effect of these shifts of the diagonal. A matrix that needs more is indefinite.
constexpr double first_shift = 1e-14, shift_growth = 100, largest_shift = 1e-9;

// How far the workspace may grow beyond MUMPS's estimate, in percent.
constexpr int most_headroom = 1000;

// Nested dissection of the groups, whose graph is much smaller than that of the unknowns. Counted from 1, for MUMPS.
std::vector<int> elimination_order(const LowerTriangle &triangle, const std::vector<int> &group_of) {
  idx_t n = group_of.back() + 1;
  Lists earlier;
  std::vector<int> last_seen_by(n, -1);
  for (std::size_t group = 0, k = 0; group < last_seen_by.size(); earlier.close_row(), ++group)
    for (const int own = static_cast<int>(group); k < triangle.rows.size() && group_of[triangle.rows[k] - 1] == own;
         ++k)
      if (const int other = group_of[triangle.columns[k] - 1];
          other != own && std::exchange(last_seen_by[other], own) != own)
        earlier.entries.push_back(other);
  const Lists later = earlier.transposed(n);

  std::vector<idx_t> start{0}, neighbors, sizes(n), order(n), places(n);
  for (int group = 0; group < n; ++group) {
    for (const Range some : {earlier[group], later[group]})
      neighbors.insert(neighbors.end(), some.begin(), some.end());
    start.push_back(static_cast<idx_t>(neighbors.size()));
  }
  for (const int group : group_of)
    ++sizes[group];
  std::iota(order.begin(), order.end(), 0);
  if (!neighbors.empty() &&
      METIS_NodeND(&n, start.data(), neighbors.data(), sizes.data(), nullptr, order.data(), places.data()) != METIS_OK)
    throw TooLarge("There is not enough memory to order the unknowns for the direct solver.");

  std::vector<int> next(n), position(group_of.size());
  int first = 1;
  for (const idx_t group : order)
    next[group] = std::exchange(first, first + sizes[group]);
  std::transform(group_of.begin(), group_of.end(), position.begin(), [&](const int group) { return next[group]++; });
  return position;
}

} // namespace

// Controls and results are numbered from 1, as in the manual of MUMPS.
class Cholesky::Mumps : public DMUMPS_STRUC_C {
public:
  explicit Mumps(MPI_Comm communicator) : DMUMPS_STRUC_C() {
    comm_fortran = MPI_Comm_c2f(communicator);
    par = 1; // the first rank works too
    sym = 1; // positive definite
    run(Job::start);
    for (const int stream : {1, 2, 3, 4})
      control(stream) = 0;
    control(6) = 0;  // no column permutation
    control(8) = 0;  // no scaling
    control(13) = 1; // no ScaLAPACK, which gives up at a negative pivot
  }
  Mumps(const Mumps &) = delete;
  ~Mumps() { run(Job::finish); }

  int &control(const int number) { return icntl[number - 1]; }
  int error() const { return infog[0]; }

  void run(const Job what) {
    job = static_cast<int>(what);
    dmumps_c(this);
  }

  // False if a pivot is not positive.
  bool factorise() {
    constexpr int zero_pivot = -10;
    for (run(Job::factorise); (error() == -8 || error() == -9) && control(14) < most_headroom; run(Job::factorise))
      control(14) = 2 * control(14) + 10;
    if (error() == zero_pivot)
      return false;
    check();
    return infog[11] == 0;
  }

  void check() const {
    if (error() == -5 || error() == -7 || error() == -13)
      throw TooLarge("The direct solver ran out of memory.");
    if (error() < 0)
      throw NumericalFailure("MUMPS failed with error " + std::to_string(error()) + ".");
  }
};

Cholesky::Cholesky(const Partition &partition, const Workers &workers, LowerTriangle entries,
                   const std::vector<int> &group_of)
    : partition(partition), workers(workers), triangle(std::move(entries)), counts(partition.comm.NumProc()),
      starts(counts.size() + 1), mumps(std::make_unique<Mumps>(partition.comm.Comm())) {
  int n_owned = static_cast<int>(partition.owned.size());
  partition.comm.GatherAll(&n_owned, counts.data(), 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);

  std::vector<int> order = counts.size() == 1 ? elimination_order(triangle, group_of) : std::vector<int>();
  workers.check_stop();
  mumps->n = starts.back();
  mumps->nnz = mumps->nnz_loc = static_cast<MUMPS_INT8>(triangle.rows.size());
  mumps->irn = mumps->irn_loc = triangle.rows.data();
  mumps->jcn = mumps->jcn_loc = triangle.columns.data();
  mumps->a = mumps->a_loc = triangle.values.data();
  mumps->control(18) = counts.size() > 1 ? 3 : 0; // each rank gives its own entries
  mumps->control(7) = order.empty() ? 7 : 1;      // its own choice of an order, or ours
  mumps->perm_in = order.data();
  mumps->run(Job::analyse);
  mumps->perm_in = nullptr;
  mumps->check();
  workers.check_memory(1e6 * mumps->info[14], "The direct solver");
}

Cholesky::~Cholesky() = default;

double Cholesky::estimated_operations() const { return mumps->rinfog[0]; }

void Cholesky::factorise(const bool may_be_singular) {
  const ThreadedBlas threads(workers.n_threads());
  for (double shift = may_be_singular ? first_shift : 0; shift < largest_shift;
       shift = std::max(shift_growth * shift, first_shift)) {
    workers.check_stop();
    for (std::size_t k = 0; k < triangle.values.size(); ++k)
      if (triangle.rows[k] == triangle.columns[k])
        triangle.values[k] = 1 + shift;
    if (mumps->factorise())
      return;
  }
  throw NumericalFailure("The matrix is not positive definite.");
}

void Cholesky::solve(Vector &owned) const {
  MPI_Comm communicator = partition.comm.Comm();
  const int n_owned = static_cast<int>(owned.size());
  Vector whole(partition.comm.MyPID() == 0 ? starts.back() : 0);
  MPI_Gatherv(owned.data(), n_owned, MPI_DOUBLE, whole.data(), counts.data(), starts.data(), MPI_DOUBLE, 0,
              communicator);
  mumps->rhs = whole.data();
  mumps->run(Job::solve);
  mumps->check();
  MPI_Scatterv(whole.data(), counts.data(), starts.data(), MPI_DOUBLE, owned.data(), n_owned, MPI_DOUBLE, 0,
               communicator);
}

} // namespace agfem::internal
