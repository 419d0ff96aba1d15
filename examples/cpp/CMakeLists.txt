# cmake -S . -B build -DCMAKE_PREFIX_PATH=<the package's folder> && cmake --build build && ctest --test-dir build
cmake_minimum_required(VERSION 3.20)
set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, or Debug for deal.II's assertions")
project(AgFemExamples LANGUAGES C CXX)

find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
find_package(AgFem REQUIRED)
enable_testing()

if(DEAL_II_WITH_UMFPACK)
  set(examples poisson_fitted poisson_unfitted elasticity heat stokes two_materials)
else()
  message(NOTICE "The serial examples are left out: they need UMFPACK, and deal.II ${DEAL_II_VERSION} lacks it.")
endif()
if(DEAL_II_WITH_MPI AND DEAL_II_WITH_P4EST AND DEAL_II_WITH_TRILINOS)
  set(parallel_examples poisson_mpi l_shape million)
else()
  message(NOTICE "The parallel examples are left out: they need MPI, p4est and Trilinos, and deal.II "
    "${DEAL_II_VERSION} lacks one.")
endif()

foreach(example IN LISTS examples parallel_examples)
  add_executable(${example} ${example}.cc)
  deal_ii_setup_target(${example})
  target_link_libraries(${example} AgFem::dealii)
  target_compile_options(${example} PRIVATE $<$<CONFIG:Release>:-g0>)
endforeach()

add_executable(volume volume.c)
target_link_libraries(volume AgFem::core m)

# Each program fails if its result is wrong, or its error does not fall at the optimal rate.
foreach(example IN LISTS examples ITEMS volume)
  add_test(NAME ${example} COMMAND ${example})
endforeach()

include(ranks.cmake)

# At its full size, million takes over a minute. On 18 cells, its multigrid has several levels too.
set(million_arguments $<IF:$<CONFIG:Debug>,6,18>)
foreach(example IN LISTS parallel_examples)
  add_test_on_ranks(${example} 3 $<TARGET_FILE:${example}> ${${example}_arguments})
endforeach()
if(parallel_examples)
  add_test_on_ranks(l_shape_on_one_rank 1 $<TARGET_FILE:l_shape>)
endif()

# The command's solver needs all that both kinds of example do.
find_program(AGFEM_COMMAND agfem HINTS ${PROJECT_SOURCE_DIR}/../.. DOC "The command that solves case files")
if(AGFEM_COMMAND AND examples AND parallel_examples)
  add_test(NAME poisson_matches_command COMMAND sh ${PROJECT_SOURCE_DIR}/compare.sh
    $<TARGET_FILE:poisson_unfitted> ${AGFEM_COMMAND} ${PROJECT_SOURCE_DIR}/poisson.toml)
endif()
