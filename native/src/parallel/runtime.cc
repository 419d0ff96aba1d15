#include "runtime.h"

#include "kernels/errors.h"
#include "ranks.h"

#include <mpi.h>

#include <dlfcn.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <string>
#include <vector>

namespace agfem::internal {

namespace {

using namespace std::string_literals;

std::timed_mutex turn;

void set_blas_threads(const int n_threads) {
  // Whichever BLAS the system has chosen; only OpenBLAS has this function.
  static const auto set = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "openblas_set_num_threads"));
  if (set != nullptr)
    set(n_threads);
}

bool is_set(const char *variable) { return std::getenv(variable) != nullptr; }

// A launcher lets each of its processes start MPI once, and a script may run many solves in one. So a process on its
// own hides the launcher from MPI. It then needs no helper daemon and no network, which take most of a second to set
// up, and no temporary folder, which processes that start together can delete under each other.
void isolate_process() {
  constexpr std::array launchers{"OMPI_", "PRTE_", "PMIX_", "PMI_", "SLURM_", "FLUX_", "JSM_", "HYDRA_", "I_MPI_PMI"};
  constexpr std::array installation{"_mca_base_", "_PREFIX"};
  std::vector<std::string> names;
  for (char **entry = environ; *entry != nullptr; ++entry)
    names.emplace_back(*entry, std::strcspn(*entry, "="));
  for (const std::string &name : names) {
    const auto starts = [&](const char *prefix) { return name.rfind(prefix, 0) == 0; };
    const auto holds = [&](const char *part) { return name.find(part) != std::string::npos; };
    if (std::any_of(launchers.begin(), launchers.end(), starts) &&
        std::none_of(installation.begin(), installation.end(), holds))
      unsetenv(name.c_str());
  }
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 1);
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 1);
  setenv("OMPI_MCA_pml", "ob1", 1);
  setenv("OMPI_MCA_btl", "self", 1);
}

// Such as "Open MPI v4.1.4". MPI answers this before it is started.
std::string mpi_name() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  const std::string name = text.data();
  return name.substr(0, name.find_first_of(",\n"));
}

// Open MPI speaks PMIx. Up to version 4, it can be built with components for the older PMI of Slurm and of Flux.
bool open_mpi_speaks_pmi() {
  const auto has_setting = [](const char *name) {
    int index = 0;
    return MPI_T_cvar_get_index(name, &index) == MPI_SUCCESS;
  };
  int provided = 0;
  if (MPI_T_init_thread(MPI_THREAD_SINGLE, &provided) != MPI_SUCCESS)
    return false;
  const bool speaks =
      (is_set("SLURM_STEP_ID") && (has_setting("pmix_s1_priority") || has_setting("pmix_s2_priority"))) ||
      (is_set("FLUX_JOB_ID") && has_setting("pmix_flux_priority"));
  MPI_T_finalize();
  return speaks;
}

// Open MPI 4 cannot start twice in one rank of a job. The mark lies in the job's folder, which mpirun deletes.
bool is_first_start_in_rank() {
  const char *folder = std::getenv("OMPI_MCA_orte_jobfam_session_dir"), *rank = std::getenv("PMIX_ID");
  return folder == nullptr || rank == nullptr ||
         mkdir((std::string(folder) + "/agfem." + rank).c_str(), S_IRWXU) == 0 || errno != EEXIST;
}

// Where MPI_Init fails, it ends the process with exit code 1, so what is sure to fail is refused first.
void require_joinable_launcher() {
  const std::string name = mpi_name();
  if (name.rfind("Open MPI", 0) == 0 && !is_set("OMPI_COMM_WORLD_SIZE") && !is_set("PMIX_RANK") &&
      !open_mpi_speaks_pmi())
    throw std::invalid_argument(
        "The launcher speaks PMI, as those of MPICH and Intel MPI do, but the solver links to " + name +
        ", which needs PMIx. Start it with Open MPI's mpirun, or srun --mpi=pmix.");
  require(is_first_start_in_rank(),
          "These ranks have run an MPI program already, and Open MPI starts only once in each. Give each command its "
          "own mpirun.");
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

// Open MPI 5 makes a session folder whatever it is told, with one name for all processes on their own. So it is lent a
// private place for that, which it does not need once it has started.
void start_mpi_alone() {
  isolate_process();
  const char *own = std::getenv("TMPDIR");
  const std::string usual = own == nullptr ? "/tmp" : own;
  for (const std::string &parent : {usual, "/tmp"s, "/dev/shm"s})
    if (std::string folder = parent + "/agfem-XXXXXX"; mkdtemp(folder.data()) != nullptr) {
      setenv("TMPDIR", folder.c_str(), 1);
      start_mpi();
      setenv("TMPDIR", usual.c_str(), 1);
      std::error_code ignored;
      std::filesystem::remove_all(folder, ignored);
      return;
    }
  start_mpi();
}

void start_mpi_on_ranks() {
  require_joinable_launcher();
  start_mpi();
}

void start_once(void (*start)()) {
  static std::mutex mutex;
  static bool is_done = false;
  const std::lock_guard lock(mutex);
  if (is_done)
    return;
  set_blas_threads(1);
  int is_started = 0;
  MPI_Initialized(&is_started);
  if (is_started == 0)
    start();
  is_done = true;
}

} // namespace

void start_runtime() { start_once(start_mpi_alone); }

void start_runtime_on_ranks() { start_once(start_mpi_on_ranks); }

std::unique_lock<std::timed_mutex> take_turn(const Workers &workers) {
  std::unique_lock lock(turn, std::defer_lock);
  while (!lock.try_lock_for(std::chrono::milliseconds(50)))
    workers.check_stop();
  return lock;
}

ThreadedBlas::ThreadedBlas(const int n_threads) { set_blas_threads(n_threads); }

ThreadedBlas::~ThreadedBlas() { set_blas_threads(1); }

} // namespace agfem::internal
