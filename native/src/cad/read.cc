#include "child_process.h"
#include "part.h"

#include <Standard_Failure.hxx>

#include <cstdlib>
#include <filesystem>

namespace agfem::cad {
namespace {

// Sound files take about a second for each megabyte to import, and up to a minute for each million triangles.
constexpr double import_seconds = 10, import_seconds_per_megabyte = 10, tessellation_seconds = 600;

template <typename Array>
std::string packed(const Array &array) {
  const int64_t n_bytes = array.size() * sizeof(array[0]);
  return std::string(reinterpret_cast<const char *>(&n_bytes), sizeof(n_bytes))
      .append(reinterpret_cast<const char *>(array.data()), n_bytes);
}

std::string packed_texts(const std::vector<std::string> &texts) {
  std::string joined;
  for (const std::string &text : texts)
    joined.append(text, 0, text.find('\0')).push_back('\0');
  return packed(joined);
}

std::string read_here(const char *path, agfem_cad_format format, double deflection) {
  try {
    const double seconds = import_seconds + import_seconds_per_megabyte * std::filesystem::file_size(path) / 1e6;
    Notes notes;
    allow_seconds(seconds);
    const Import file = import_file(path, format, notes);
    allow_seconds(seconds + tessellation_seconds);
    const Part part = find_bodies(file, notes);
    const Triangles triangles = tessellate(part, deflection, notes);
    std::vector<std::string> names;
    names.reserve(part.bodies.size());
    for (const Body &body : part.bodies)
      names.push_back(body.name);
    return packed_texts({}) + packed_texts(notes) + packed_texts(names) + packed(triangles.ends) +
           packed(triangles.points) + packed(triangles.faces) + packed(part.wholes);
  } catch (const Fault &fault) {
    return packed_texts({fault.what()});
  } catch (const Standard_Failure &failure) {
    return packed_texts({std::string("is damaged: OpenCASCADE gave up with ") + failure.DynamicType()->Name() +
                         ". Copy or export it again."});
  } catch (const std::bad_alloc &) {
    return packed_texts({"needs more memory than is at hand. Export a simpler part, or raise deflection."});
  }
}

std::string read(const char *path, agfem_cad_format format, double deflection) {
  Outcome outcome = run_in_child([&] { return read_here(path, format, deflection); });
  switch (outcome.ending) {
  case Ending::done:
    return std::move(outcome.answer);
  case Ending::out_of_time:
    return packed_texts({"is damaged or too intricate: OpenCASCADE did not finish with it. Export it again."});
  case Ending::killed:
    return packed_texts({"was not read: the reader was stopped, as happens when memory runs out."});
  case Ending::not_started:
    return packed_texts({"was not read: the system refused to start a process for it."});
  default:
    return packed_texts({"is damaged: OpenCASCADE crashed on it. Copy or export it again."});
  }
}

} // namespace
} // namespace agfem::cad

void *agfem_cad_read(const char *path, agfem_cad_format format, double deflection, int64_t *n_bytes) {
  try {
    const std::string answer = agfem::cad::read(path, format, deflection);
    *n_bytes = static_cast<int64_t>(answer.size());
    char *copy = static_cast<char *>(std::malloc(answer.size()));
    if (copy != nullptr)
      answer.copy(copy, answer.size());
    return copy;
  } catch (const std::exception &) {
    return nullptr;
  }
}

void agfem_cad_free(void *answer) { std::free(answer); }
