cmake_minimum_required(VERSION 3.20)

# Without a build type in the cache, deal.II's macros fall back to Debug.
set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type")

include(../cmake/AgFemDealII.cmake)
agfem_find_dealii()
if(AGFEM_DEALII_FAULT)
  message(FATAL_ERROR "${AGFEM_DEALII_FAULT}")
endif()
if(NOT CMAKE_CXX_COMPILER AND NOT DEFINED ENV{CXX} AND EXISTS "${DEAL_II_CXX_COMPILER}")
  set(CMAKE_CXX_COMPILER "${DEAL_II_CXX_COMPILER}")
endif()

project(AgFem LANGUAGES C CXX)
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

agfem_import_dealii()
include(${PROJECT_SOURCE_DIR}/../cmake/AgFemTargets.cmake)
enable_testing()

# Prints the struct layouts that the C# tests compare with their own.
add_executable(agfem_layout ../bindings/generated/layout.g.c)
target_include_directories(agfem_layout PRIVATE include)

# The work on one cell. It needs no deal.II, so programs link to it whichever deal.II library they use.
add_library(agfem_kernels STATIC
  src/kernels/cell_forms.cc
  src/kernels/dense.cc
  src/kernels/extension.cc
  src/kernels/integrator.cc
  src/kernels/interface_forms.cc
  src/kernels/leaf_penalty.cc
  src/kernels/legendre.cc
  src/kernels/model.cc
  src/kernels/modes.cc
  src/kernels/nitsche.cc
  src/kernels/patch_solver.cc
  src/kernels/penalty.cc
  src/kernels/sampler.cc
  src/kernels/validation.cc)
agfem_setup_target(agfem_kernels)
target_link_libraries(agfem_kernels PUBLIC AgFem::lapack)

agfem_find_solver_needs(lacking)
if(lacking)
  message(STATUS "The solvers are left out, for want of ${lacking}.")
  return()
endif()

# The body-fitted solver behind `compare`. It must share no code with the unfitted one.
add_library(agfem_fitted SHARED src/fitted/cholesky.cc src/fitted/fitted.cc)
agfem_setup_dealii_target(agfem_fitted)
target_include_directories(agfem_fitted SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR})
target_link_libraries(agfem_fitted ${CHOLMOD_LIBRARY})

# The folders are layers, in this order after kernels: each uses only those before it.
add_library(agfem_solver SHARED
  src/parallel/forest.cc
  src/parallel/partition.cc
  src/parallel/ranks.cc
  src/parallel/runtime.cc
  src/parallel/workers.cc
  src/algebra/block_rows.cc
  src/algebra/cholesky.cc
  src/algebra/condensation.cc
  src/algebra/conjugate_gradients.cc
  src/algebra/direct.cc
  src/algebra/layout.cc
  src/algebra/matrix.cc
  src/algebra/sparsity.cc
  src/assembly/dealii_assembly.cc
  src/assembly/discretization.cc
  src/assembly/fast_assembly.cc
  src/assembly/field.cc
  src/assembly/penalties.cc
  src/assembly/resultants.cc
  src/assembly/results.cc
  src/preconditioners/coarse_level.cc
  src/preconditioners/coarse_matrix.cc
  src/preconditioners/coarse_space.cc
  src/preconditioners/difficulty.cc
  src/preconditioners/patches.cc
  src/preconditioners/phases.cc
  src/preconditioners/smoother.cc
  src/preconditioners/tiles.cc
  src/solvers/fast_solver.cc
  src/solvers/floating_bodies.cc
  src/solvers/linear_solver.cc
  src/solvers/spectrum.cc
  src/solvers/trilinos_solver.cc
  src/api/api.cc
  src/api/system.cc)
agfem_setup_dealii_target(agfem_solver)
target_include_directories(agfem_solver PRIVATE src)
target_link_libraries(agfem_solver agfem_kernels ${DMUMPS_LIBRARY} ${METIS_LIBRARY})
target_link_options(agfem_solver PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/src/api/exports.map)

add_subdirectory(../tests/native tests)
