#include "workers.h"

#include "kernels/errors.h"
#include "ranks.h"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <sstream>

namespace agfem::internal {

namespace {

double resident_bytes() {
  double size = 0, resident = 0;
  std::ifstream("/proc/self/statm") >> size >> resident;
  return resident * static_cast<double>(sysconf(_SC_PAGESIZE));
}

int usable_threads(const int wanted) {
  require(wanted > 0, "resources.n_threads must be positive.");
  return std::min<std::size_t>(wanted, tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
}

} // namespace

struct Workers::Arena : tbb::task_arena {
  using tbb::task_arena::task_arena;
};

Workers::Workers(const agfem_resources &resources, const bool is_shared)
    : threads(usable_threads(resources.n_threads)), arena(std::make_unique<Arena>(threads)), stop(resources.stop),
      memory_limit(resident_bytes() + static_cast<double>(resources.memory)), is_shared(is_shared) {}

Workers::~Workers() = default;

void Workers::for_ranges(const int count, const int grain, const std::function<void(int, int, int)> &body) const {
  const int n_ranges = (count + grain - 1) / grain;
  const auto run = [&](const int range, const int thread) {
    check_stop();
    body(range * grain, std::min(count, (range + 1) * grain), thread);
  };
  if (threads == 1 || n_ranges <= 1) {
    for (int range = 0; range < n_ranges; ++range)
      run(range, 0);
    return;
  }
  arena->execute([&] {
    tbb::parallel_for(
        0, n_ranges,
        [&](const int range) {
          // A thread that waits for one of deal.II's tasks must not start another range on the same workspace.
          tbb::this_task_arena::isolate([&] { run(range, tbb::this_task_arena::current_thread_index()); });
        },
        tbb::simple_partitioner());
  });
}

void Workers::check_stop() const {
  if (stop != nullptr && *stop != 0)
    throw Interrupted();
}

void Workers::check_memory(const double bytes, const char *what) const {
  const double left = std::max(memory_limit - resident_bytes(), 0.);
  const double lack = is_shared ? ranks::max(bytes - left) : bytes - left;
  if (lack <= 0)
    return;
  std::ostringstream message;
  message.precision(3);
  if (is_shared)
    message << what << " needs about " << lack / 1e9 << " GB more memory than one of the ranks has left.";
  else
    message << what << " needs about " << bytes / 1e9 << " GB of memory, and " << left / 1e9 << " GB is left.";
  throw TooLarge(message.str());
}

void Workers::together(const std::function<void()> &work) const {
  if (!is_shared)
    return work();
  std::string numerical;
  try {
    work();
  } catch (const NumericalFailure &failure) {
    numerical = failure.what();
  } catch (...) {
    ranks::max(2);
    throw;
  }
  const double worst = ranks::max(numerical.empty() ? 0 : 1);
  if (worst == 2)
    throw Interrupted();
  if (worst == 1)
    throw NumericalFailure(ranks::first_text(numerical));
}

} // namespace agfem::internal
