# The fast kernels against the assembly by deal.II, and the checks of the C interface.
add_executable(agfem_solver_tests solver_tests.cc random_model.cc)
agfem_setup_target(agfem_solver_tests)
target_include_directories(agfem_solver_tests PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(agfem_solver_tests PRIVATE agfem_solver agfem_kernels)
foreach(name assemblies reloading bad_arguments interruption)
  add_test(NAME solver_${name} COMMAND agfem_solver_tests ${name})
  # Open MPI keeps what it allocates at the start until the process ends.
  set_tests_properties(solver_${name} PROPERTIES ENVIRONMENT
    "LSAN_OPTIONS=fast_unwind_on_malloc=0:suppressions=${CMAKE_CURRENT_SOURCE_DIR}/leaks.supp")
endforeach()

# deal.II's own cut rules, for the C# tests to compare with.
add_executable(agfem_non_matching non_matching.cc)
agfem_setup_dealii_target(agfem_non_matching)

# These run for a second, so the time to optimise them is not won back.
target_compile_options(agfem_solver_tests PRIVATE -O1)
target_compile_options(agfem_non_matching PRIVATE -O0)
