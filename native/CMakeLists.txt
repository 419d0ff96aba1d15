cmake_minimum_required(VERSION 3.20)

# Without a build type in the cache, deal.II's macros fall back to Debug.
set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type")
project(AgFem LANGUAGES C CXX)
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

find_package(deal.II 9.4 REQUIRED)
include(${PROJECT_SOURCE_DIR}/../cmake/AgFemTargets.cmake)
enable_testing()

# Prints the struct layouts that the C# tests compare with their own.
add_executable(agfem_layout ../bindings/generated/layout.g.c)
target_include_directories(agfem_layout PRIVATE include)

# The body-fitted solver behind `compare`. It must share no code with the unfitted one.
find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
add_library(agfem_fitted SHARED src/fitted/cholesky.cc src/fitted/fitted.cc)
agfem_setup_dealii_target(agfem_fitted)
target_include_directories(agfem_fitted SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR})
target_link_libraries(agfem_fitted cholmod)
