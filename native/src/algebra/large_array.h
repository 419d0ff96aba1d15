// Uninitialised memory for the arrays that dominate a solve. The threads that fill it touch it first, and huge pages
// spare the kernel most of its page faults.
#pragma once

#include <sys/mman.h>

#include <cstdlib>
#include <memory>
#include <new>

namespace agfem::internal {

template <typename T>
class LargeArray {
public:
  LargeArray() = default;

  explicit LargeArray(const std::size_t size) {
    constexpr std::size_t huge_page = 1 << 21;
    const std::size_t bytes = size * sizeof(T), alignment = bytes < huge_page ? 64 : huge_page;
    entries.reset(static_cast<T *>(std::aligned_alloc(alignment, (bytes / alignment + 1) * alignment)));
    if (!entries)
      throw std::bad_alloc();
    if (alignment == huge_page)
      madvise(entries.get(), bytes, MADV_HUGEPAGE);
  }

  T *get() const { return entries.get(); }

private:
  struct Free {
    void operator()(T *pointer) const { std::free(pointer); }
  };
  std::unique_ptr<T, Free> entries;
};

} // namespace agfem::internal
