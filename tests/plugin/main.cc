#include <deal.II/base/mpi.h>
#include <gtest/gtest.h>

#include <optional>

int main(int argc, char **argv) {
  testing::InitGoogleTest(&argc, argv);
  std::optional<dealii::Utilities::MPI::MPI_InitFinalize> mpi;
  if (GTEST_FLAG_GET(filter).rfind("Distributed", 0) == 0)
    mpi.emplace(argc, argv, 1);
  return RUN_ALL_TESTS();
}
