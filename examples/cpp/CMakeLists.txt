# cmake -S . -B build -DCMAKE_PREFIX_PATH=<the package's folder> && cmake --build build && ctest --test-dir build
cmake_minimum_required(VERSION 3.20)
set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, or Debug for deal.II's assertions")
project(AgFemExamples LANGUAGES C CXX)

find_package(deal.II 9.4 REQUIRED)
find_package(AgFem REQUIRED)
enable_testing()

foreach(example poisson_fitted poisson_unfitted elasticity heat poisson_mpi)
  add_executable(${example} ${example}.cc)
  deal_ii_setup_target(${example})
  target_link_libraries(${example} AgFem::dealii)
  target_compile_options(${example} PRIVATE $<$<CONFIG:Release>:-g0>)
endforeach()

add_executable(volume volume.c)
target_link_libraries(volume AgFem::core m)

# Each program fails if its result is wrong, or its error does not fall at the optimal rate.
foreach(example poisson_fitted poisson_unfitted elasticity heat volume)
  add_test(NAME ${example} COMMAND ${example})
endforeach()

add_test(NAME poisson_mpi COMMAND ${DEAL_II_MPIEXEC} -n 3 --oversubscribe --allow-run-as-root
  --mca btl self,vader --mca pml ob1 --mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1 $<TARGET_FILE:poisson_mpi>)

find_program(AGFEM_COMMAND agfem HINTS ${PROJECT_SOURCE_DIR}/../.. DOC "The command that solves case files")
if(AGFEM_COMMAND)
  add_test(NAME poisson_matches_command COMMAND sh ${PROJECT_SOURCE_DIR}/compare.sh
    $<TARGET_FILE:poisson_unfitted> ${AGFEM_COMMAND} ${PROJECT_SOURCE_DIR}/poisson.toml)
endif()
