# Tests of the installed plugin, against deal.II's Debug library and under the sanitizers. See scripts/test-package.sh.
cmake_minimum_required(VERSION 3.20)
set(CMAKE_BUILD_TYPE Debug CACHE STRING "The build type")
project(AgFemPluginTests LANGUAGES C CXX)

find_package(AgFem REQUIRED)
find_package(GTest REQUIRED)
enable_testing()

# One translation unit, since each pays for deal.II's headers. It also shows that AgFem::dealii alone is enough.
add_executable(plugin_tests
  c_api.cc cut_mesh.cc distributed.cc interface.cc main.cc output.cc periodic.cc penalty.cc preconditioner.cc
  refinement.cc space.cc transfer.cc)
set_target_properties(plugin_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(plugin_tests PRIVATE AgFem::dealii GTest::gtest)
target_compile_options(plugin_tests PRIVATE
  -Wall -Wextra -Werror -g1 -fsanitize=address,undefined -fno-sanitize-recover=all)
target_link_options(plugin_tests PRIVATE -fsanitize=address,undefined)

add_test(NAME serial COMMAND plugin_tests --gtest_filter=-Distributed*)

# Open MPI keeps memory to the end, from modules that it has unloaded by then.
include(../../examples/cpp/ranks.cmake)
foreach(ranks 2 4)
  add_test_on_ranks(${ranks}_ranks ${ranks} $<TARGET_FILE:plugin_tests> --gtest_filter=Distributed*)
  set_property(TEST ${ranks}_ranks APPEND PROPERTY ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)
  set_property(TEST ${ranks}_ranks PROPERTY TIMEOUT 600)
endforeach()

# Without the sanitizers, which hold on to freed memory and to a record of every thread.
add_executable(memory memory.c)
target_link_libraries(memory PRIVATE AgFem::core)
add_test(NAME memory COMMAND memory)

add_executable(unload unload.c)
target_include_directories(unload PRIVATE $<TARGET_PROPERTY:AgFem::core,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(unload PRIVATE ${CMAKE_DL_LIBS})
add_test(NAME unload COMMAND unload $<TARGET_FILE:AgFem::core>)

# An example too, set up by deal.II's own macro.
add_executable(poisson_debug ${PROJECT_SOURCE_DIR}/../../examples/cpp/poisson_unfitted.cc)
deal_ii_setup_target(poisson_debug)
target_link_libraries(poisson_debug AgFem::dealii)
add_test(NAME poisson_debug COMMAND poisson_debug)
