// The exceptions of the plugin, and the ownership of the C library's handles.
#ifndef AGFEM_DEALII_LIBRARY_H
#define AGFEM_DEALII_LIBRARY_H

#include <agfem/agfem.h>
#include <agfem/dealii/compatibility.h>

#include <deal.II/base/exceptions.h>

#include <memory>
#include <string>
#include <vector>

namespace AgFem {

/// A shape, a file or an argument is wrong. Like the others, it is thrown in Release mode too.
DeclException1(ExcBadInput, std::string, << arg1);

/// The mesh, the element, the constraints or the processor are of a kind that cannot be used.
DeclException1(ExcUnsupported, std::string, << arg1);

/// The input was accepted, but the computation failed.
DeclException1(ExcFailure, std::string, << arg1);

namespace internal {

inline void check(const agfem_status status) {
  AssertThrow(status != AGFEM_BAD_INPUT, ExcBadInput(agfem_last_error()));
  AssertThrow(status == AGFEM_OK, ExcFailure(agfem_last_error()));
}

/// Comes before any other call: on a processor that it cannot run on, the library can only end the process.
inline void check_library() {
  AssertThrow(agfem_processor_error() == nullptr, ExcUnsupported(agfem_processor_error()));
  AssertThrow(agfem_api_version() == AGFEM_API_VERSION,
              ExcUnsupported("These headers are for version " + std::to_string(AGFEM_API_VERSION) +
                             " of libagfem's interface, but version " + std::to_string(agfem_api_version()) +
                             " was loaded. Take both from one package."));
}

/// Calls a function of the C library that makes a handle, and owns the result.
template <typename Handle, typename Create>
std::shared_ptr<const Handle> own(agfem_status (*destroy)(Handle *), const Create &create) {
  check_library();
  Handle *handle = nullptr;
  check(create(&handle));
  return std::shared_ptr<Handle>(handle, destroy);
}

inline std::vector<std::string> to_strings(const agfem_strings &list) { return {list.items, list.items + list.count}; }

} // namespace internal
} // namespace AgFem

#endif
