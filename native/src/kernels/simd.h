// Hot loops are compiled twice, so that one binary runs anywhere and still uses AVX2 and FMA where they exist.
#pragma once

// GCC cannot pass an exception through a cloned function: mark only those that do not throw.
#if defined(__x86_64__) && !defined(__clang__)
#define AGFEM_SIMD __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define AGFEM_SIMD
#endif

#define AGFEM_INLINE inline __attribute__((always_inline))

namespace agfem::internal {

AGFEM_INLINE void axpy(const int n, const double factor, const double *__restrict x, double *__restrict y) {
#pragma omp simd
  for (int i = 0; i < n; ++i)
    y[i] += factor * x[i];
}

AGFEM_INLINE double dot(const int n, const double *x, const double *y) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < n; ++i)
    sum += x[i] * y[i];
  return sum;
}

} // namespace agfem::internal
