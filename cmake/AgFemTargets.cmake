# Settings that all of the project's native targets share.

option(AGFEM_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

function(agfem_setup_target target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_compile_options(${target} PRIVATE -Wall -Wextra -fopenmp-simd)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  if(AGFEM_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all -g1)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  endif()
endfunction()

# Not deal_ii_setup_target: the flags that Debian built deal.II with include -g and -funroll-all-loops, which double
# the time to compile. Such a target links to its other libraries without PRIVATE or PUBLIC.
function(agfem_setup_dealii_target target)
  agfem_setup_target(${target})
  target_include_directories(${target} SYSTEM PRIVATE ${DEAL_II_INCLUDE_DIRS})
  target_compile_definitions(${target} PRIVATE ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_RELEASE})
  # These flags choose gold, which is many times faster than the default linker on deal.II's 200 libraries.
  target_link_options(${target} PRIVATE "SHELL:${DEAL_II_LINKER_FLAGS}" LINKER:--as-needed)
  target_link_libraries(${target} ${DEAL_II_LIBRARIES_RELEASE})
endfunction()
