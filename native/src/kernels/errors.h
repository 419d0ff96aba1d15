// The failures that the C interface tells apart. Bad arguments are std::invalid_argument.
#pragma once

#include <stdexcept>

namespace agfem::internal {

struct NumericalFailure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct TooLarge : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Interrupted : std::runtime_error {
  Interrupted() : std::runtime_error("The work was interrupted.") {}
};

inline void require(const bool condition, const char *message) {
  if (!condition)
    throw std::invalid_argument(message);
}

} // namespace agfem::internal
