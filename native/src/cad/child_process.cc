#include "child_process.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <mutex>

namespace agfem::cad {
namespace {

// Ends an answer. The exit status cannot tell that it is whole, since the caller may have it reaped unseen.
const std::string end_mark = "\nend of the answer";

// A child that waits uses no processor time, so the clock on the wall has a limit too: this many times as long.
constexpr double wall_clock_factor = 30;

// The child has one thread, so the caller's signal handlers, which expect a whole runtime, must not run in it.
void detach_from_caller() {
  for (int number = 1; number < NSIG; ++number)
    std::signal(number, SIG_DFL);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  const int nowhere = open("/dev/null", O_WRONLY);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
}

[[noreturn]] void be_child(const std::function<std::string()> &work, int pipe) {
  detach_from_caller();
  try {
    const std::string answer = work() + end_mark;
    for (std::size_t sent = 0; sent < answer.size();) {
      const ssize_t count = write(pipe, answer.data() + sent, answer.size() - sent);
      if (count < 0)
        _exit(1);
      sent += count;
    }
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

std::string read_to_end(int pipe) {
  std::string all;
  std::array<char, 1 << 16> buffer{};
  for (ssize_t count = 0; (count = read(pipe, buffer.data(), buffer.size())) != 0;) {
    if (count > 0)
      all.append(buffer.data(), count);
    else if (errno != EINTR)
      break;
  }
  return all;
}

Ending ending_of(int status) {
  const int number = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  if (number == SIGPROF || number == SIGALRM)
    return Ending::out_of_time;
  return number == SIGKILL || number == SIGINT || number == SIGTERM ? Ending::killed : Ending::crashed;
}

} // namespace

Outcome run_in_child(const std::function<std::string()> &work) {
  // A child that inherited another's pipe would keep it open.
  static std::mutex starting;
  std::unique_lock lock(starting);
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0)
    return {Ending::not_started, ""};
  const pid_t child = fork();
  if (child == 0) {
    close(ends[0]);
    be_child(work, ends[1]);
  }
  close(ends[1]);
  lock.unlock();

  std::string answer = read_to_end(ends[0]);
  close(ends[0]);
  if (child < 0)
    return {Ending::not_started, ""};
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (answer.size() < end_mark.size() || answer.substr(answer.size() - end_mark.size()) != end_mark)
    return {ending_of(status), ""};
  answer.resize(answer.size() - end_mark.size());
  return {Ending::done, std::move(answer)};
}

void allow_seconds(double seconds) {
  const itimerval limit{{0, 0}, {static_cast<time_t>(seconds), 0}};
  setitimer(ITIMER_PROF, &limit, nullptr);
  alarm(static_cast<unsigned>(wall_clock_factor * seconds));
}

} // namespace agfem::cad
