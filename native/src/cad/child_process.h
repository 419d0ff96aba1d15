// OpenCASCADE crashes or loops on some damaged files, prints as it works, and keeps its settings in globals. A child
// process holds all of that in.
#ifndef AGFEM_CAD_CHILD_PROCESS_H
#define AGFEM_CAD_CHILD_PROCESS_H

#include <functional>
#include <string>

namespace agfem::cad {

enum class Ending { done, crashed, out_of_time, killed, not_started };

struct Outcome {
  Ending ending;
  std::string answer;
};

Outcome run_in_child(const std::function<std::string()> &work);

// In the child: ends it after this much more processor time.
void allow_seconds(double seconds);

} // namespace agfem::cad

#endif
