// The process-wide state of MPI, Trilinos and BLAS.
#pragma once

#include "workers.h"

#include <mutex>

namespace agfem::internal {

// Starts MPI for this process alone, whatever launched it, unless MPI has been started.
void start_runtime();

// The same, but joins the launcher's other processes. It must come first, and throws where that cannot work.
void start_runtime_on_ranks();

// MUMPS, ML and ARPACK keep global state, so systems take turns with them. No callback may run during a turn.
std::unique_lock<std::timed_mutex> take_turn(const Workers &workers);

// BLAS is single-threaded, since our own threads call it, except while one of these lives.
class ThreadedBlas {
public:
  explicit ThreadedBlas(int n_threads);
  ThreadedBlas(const ThreadedBlas &) = delete;
  ~ThreadedBlas();
};

} // namespace agfem::internal
