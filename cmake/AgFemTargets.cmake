# Settings that all of the project's native targets share.

option(AGFEM_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

function(agfem_setup_target target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_compile_options(${target} PRIVATE -Wall -Wextra -fopenmp-simd)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_EXTENSIONS OFF)
  if(AGFEM_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all -g1)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  endif()
endfunction()

# deal.II's macro links with the plain signature, so such a target must leave out PRIVATE and PUBLIC as well.
macro(agfem_setup_dealii_target target)
  agfem_setup_target(${target})
  deal_ii_setup_target(${target} RELEASE)
endmacro()
