#include <deal.II/base/mpi.h>
#include <gtest/gtest.h>

#include <optional>

// The .NET runtime keeps a few blocks to which only its own heap points, where the leak checker does not look. That the
// library's memory stays flat is tested by memory.c.
// NOLINTNEXTLINE(bugprone-reserved-identifier): the sanitizer looks for this name.
extern "C" const char *__lsan_default_suppressions() { return "leak:libagfem.so\n"; }

int main(int argc, char **argv) {
  testing::InitGoogleTest(&argc, argv);
  std::optional<dealii::Utilities::MPI::MPI_InitFinalize> mpi;
  if (GTEST_FLAG_GET(filter).rfind("Distributed", 0) == 0)
    mpi.emplace(argc, argv, 1);
  return RUN_ALL_TESTS();
}
