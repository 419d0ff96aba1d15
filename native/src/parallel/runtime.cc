#include "runtime.h"

#include "ranks.h"

#include <mpi.h>

#include <dlfcn.h>

#include <array>
#include <csignal>
#include <cstdlib>

namespace agfem::internal {

namespace {

std::timed_mutex turn;

void set_blas_threads(const int n_threads) {
  // Whichever BLAS the system has chosen; only OpenBLAS has this function.
  static const auto set = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "openblas_set_num_threads"));
  if (set != nullptr)
    set(n_threads);
}

void finish_mpi() {
  // An interrupted factorisation may still be running, and finishing under it would crash.
  int is_finished = 0;
  if (turn.try_lock() && MPI_Finalized(&is_finished) == MPI_SUCCESS && is_finished == 0) {
    ranks::leave();
    MPI_Finalize();
  }
}

void start_mpi() {
  // A process on its own needs no helper daemon and no network, which take most of a second to set up.
  if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr && std::getenv("PMIX_RANK") == nullptr) {
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
  }

  // MPI takes over the signals by which .NET turns a null reference into an exception.
  constexpr std::array signals{SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP, SIGINT, SIGTERM, SIGCHLD};
  std::array<struct sigaction, signals.size()> handlers{};
  for (std::size_t i = 0; i < signals.size(); ++i)
    sigaction(signals[i], nullptr, &handlers[i]);
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  for (std::size_t i = 0; i < signals.size(); ++i)
    sigaction(signals[i], &handlers[i], nullptr);
  std::atexit(finish_mpi);
}

} // namespace

void start_runtime() {
  static std::once_flag once;
  std::call_once(once, [] {
    set_blas_threads(1);
    int is_started = 0;
    MPI_Initialized(&is_started);
    if (is_started == 0)
      start_mpi();
  });
}

std::unique_lock<std::timed_mutex> take_turn(const Workers &workers) {
  std::unique_lock lock(turn, std::defer_lock);
  while (!lock.try_lock_for(std::chrono::milliseconds(50)))
    workers.check_stop();
  return lock;
}

ThreadedBlas::ThreadedBlas(const int n_threads) { set_blas_threads(n_threads); }

ThreadedBlas::~ThreadedBlas() { set_blas_threads(1); }

} // namespace agfem::internal
