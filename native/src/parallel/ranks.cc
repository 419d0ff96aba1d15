#include "ranks.h"

#include "kernels/errors.h"
#include "runtime.h"

#include <mpi.h>

#include <algorithm>
#include <array>
#include <climits>
#include <thread>
#include <vector>

namespace agfem::internal::ranks {

namespace {

// Its own communicator, so that a rank that has failed is never mistaken for one in a step of the solver.
MPI_Comm meetings = MPI_COMM_NULL;
int own_rank = 0, count = 1;

class Item {
public:
  explicit Item(const int bytes) {
    require(bytes > 0 && meetings != MPI_COMM_NULL, "An item has no size, or the ranks have not joined.");
    MPI_Type_contiguous(bytes, MPI_BYTE, &type);
    MPI_Type_commit(&type);
  }
  Item(const Item &) = delete;
  ~Item() { MPI_Type_free(&type); }

  MPI_Datatype type = MPI_DATATYPE_NULL;
};

std::vector<int> starts_of(const int *counts) {
  std::vector<int> starts(count + 1);
  for (int rank = 0; rank < count; ++rank) {
    require(counts[rank] >= 0 && counts[rank] <= INT_MAX - starts[rank], "A count of items is out of range.");
    starts[rank + 1] = starts[rank] + counts[rank];
  }
  return starts;
}

} // namespace

void join(int &rank, int &n_ranks) {
  start_runtime_on_ranks();
  if (meetings == MPI_COMM_NULL) {
    MPI_Comm_dup(MPI_COMM_WORLD, &meetings);
    MPI_Comm_rank(meetings, &own_rank);
    MPI_Comm_size(meetings, &count);
  }
  rank = own_rank;
  n_ranks = count;
}

agfem_meeting meet(const int news, const double patience) {
  require(meetings != MPI_COMM_NULL, "The ranks have not joined.");

  // Static, since MPI still writes to them after an incomplete meeting. Each pair is a value and its rank.
  static std::array<int, 4> pairs;
  static MPI_Request request = MPI_REQUEST_NULL;
  pairs = {news, own_rank, -news, own_rank};
  MPI_Iallreduce(MPI_IN_PLACE, pairs.data(), 2, MPI_2INT, MPI_MINLOC, meetings, &request);
  const double start = MPI_Wtime();
  for (int is_complete = 0; MPI_Test(&request, &is_complete, MPI_STATUS_IGNORE), is_complete == 0;) {
    const double waited = MPI_Wtime() - start;
    if (patience > 0 && waited > patience)
      return {};
    if (waited > 0.002)
      std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
  return {1, pairs[0], -pairs[2], pairs[1]};
}

void abort(const int exit_code) { MPI_Abort(MPI_COMM_WORLD, exit_code); }

void leave() {
  while (meetings != MPI_COMM_NULL && meet(AGFEM_NEWS_LEFT, 0).greatest != AGFEM_NEWS_LEFT) {
  }
}

void gather(const int item_bytes, const void *sent, void *received, const int *counts) {
  const Item item(item_bytes);
  MPI_Allgatherv(sent, counts[own_rank], item.type, received, counts, starts_of(counts).data(), item.type,
                 MPI_COMM_WORLD);
}

void exchange(const int item_bytes, const void *sent, const int *sent_counts, void *received,
              const int *received_counts) {
  const Item item(item_bytes);
  MPI_Alltoallv(sent, sent_counts, starts_of(sent_counts).data(), item.type, received, received_counts,
                starts_of(received_counts).data(), item.type, MPI_COMM_WORLD);
}

double max(double value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return value;
}

std::string first_text(std::string text) {
  const int first = std::min(static_cast<int>(-max(text.empty() ? -count : -own_rank)), count - 1);
  text.resize(static_cast<std::size_t>(max(own_rank == first ? static_cast<double>(text.size()) : 0)));
  MPI_Bcast(text.data(), static_cast<int>(text.size()), MPI_CHAR, first, MPI_COMM_WORLD);
  return text;
}

} // namespace agfem::internal::ranks
