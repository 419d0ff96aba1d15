// The threads that one system may use, and the limits that its caller has set.
#pragma once

#include <agfem/solver.h>

#include <functional>
#include <memory>
#include <vector>

namespace agfem::internal {

class Workers {
public:
  // A system that is shared has such workers on every rank.
  explicit Workers(const agfem_resources &resources, bool is_shared = false);
  ~Workers();

  int n_threads() const { return threads; }

  // Calls body(begin, end, thread) for ranges of at most `grain` indices that cover 0 to count.
  void for_ranges(int count, int grain, const std::function<void(int, int, int)> &body) const;

  // Calls body(index, workspace), with one workspace for each thread.
  template <typename Make, typename Body>
  void for_each(const int count, const int grain, const Make &make_workspace, const Body &body) const {
    using Workspace = decltype(make_workspace());
    std::vector<std::unique_ptr<Workspace>> workspaces(threads);
    for_ranges(count, grain, [&](const int begin, const int end, const int thread) {
      if (!workspaces[thread])
        workspaces[thread].reset(new Workspace(make_workspace()));
      for (int index = begin; index < end; ++index)
        body(index, *workspaces[thread]);
    });
  }

  // Throws Interrupted once the caller has set its flag.
  void check_stop() const;

  // Throws TooLarge unless that many bytes are left, beyond what the process has taken since the system began.
  // All ranks call it together, and all throw if one lacks the memory.
  void check_memory(double bytes, const char *what) const;

  // Runs work that does not communicate. A NumericalFailure on one rank is thrown on all, so that they fall back alike.
  // After any other error, the other ranks throw Interrupted.
  void together(const std::function<void()> &work) const;

private:
  struct Arena;
  int threads;
  std::unique_ptr<Arena> arena;
  const volatile int32_t *stop;
  double memory_limit;
  bool is_shared;
};

} // namespace agfem::internal
