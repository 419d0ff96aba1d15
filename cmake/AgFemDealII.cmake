# Finds deal.II, and hides how the CMake packages of its versions differ. The build and the installed package share it.

# A macro, since deal.II's package sets variables. A folder that is named is the only one searched: falling back on
# another deal.II would go unnoticed. Leaves in AGFEM_DEALII_FAULT what is wrong, or nothing.
macro(agfem_find_dealii)
  set(AGFEM_DEALII_FAULT "")
  set(_agfem_named "${DEAL_II_DIR}")
  if(NOT _agfem_named)
    set(_agfem_named "$ENV{DEAL_II_DIR}")
  endif()
  if(NOT deal.II_FOUND AND _agfem_named)
    find_package(deal.II QUIET PATHS "${_agfem_named}" NO_DEFAULT_PATH)
  elseif(NOT deal.II_FOUND)
    find_package(deal.II QUIET)
  endif()

  if(NOT deal.II_FOUND AND _agfem_named)
    set(AGFEM_DEALII_FAULT
      "DEAL_II_DIR is ${_agfem_named}, which holds no deal.II. Name the folder of an installation.")
  elseif(NOT deal.II_FOUND)
    string(CONCAT AGFEM_DEALII_FAULT "deal.II was not found. Set DEAL_II_DIR to its folder, or on Debian run: "
      "sudo apt-get install --no-install-recommends libdeal.ii-dev libopenblas0-pthread.")
  elseif(DEAL_II_VERSION VERSION_LESS 9.4)
    set(AGFEM_DEALII_FAULT
      "deal.II ${DEAL_II_VERSION} in ${DEAL_II_PATH} is too old. Set DEAL_II_DIR to version 9.4 or later.")
  elseif(NOT DEAL_II_WITH_LAPACK)
    set(AGFEM_DEALII_FAULT
      "deal.II ${DEAL_II_VERSION} in ${DEAL_II_PATH} lacks LAPACK. Set DEAL_II_DIR to one that has it.")
  endif()
endmacro()

# Defines AgFem::lapack, and for each of deal.II's libraries AgFem::dealii_debug or AgFem::dealii_release: the library
# with what its headers need, but without the warnings and optimisations that it was built with.
function(agfem_import_dealii)
  if(TARGET AgFem::lapack)
    return()
  endif()
  if(NOT TARGET "${DEAL_II_TARGET_RELEASE}" AND NOT TARGET "${DEAL_II_TARGET_DEBUG}")
    include("${DEAL_II_TARGET_CONFIG}")
    set(DEAL_II_TARGET_CONFIG_INCLUDED TRUE PARENT_SCOPE)
  endif()

  foreach(build IN LISTS DEAL_II_BUILD_TYPES)
    string(TOLOWER ${build} target)
    set(target AgFem::dealii_${target})
    add_library(${target} INTERFACE IMPORTED)
    target_link_libraries(${target} INTERFACE ${DEAL_II_TARGET_${build}})
    if(DEAL_II_VERSION VERSION_LESS 9.5)
      target_include_directories(${target} INTERFACE ${DEAL_II_INCLUDE_DIRS})
      target_compile_definitions(${target} INTERFACE ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${build}})
    endif()

    # The headers refuse an instruction set or a language standard below the library's.
    separate_arguments(flags UNIX_COMMAND "${DEAL_II_CXX_FLAGS} ${DEAL_II_CXX_FLAGS_${build}}")
    target_compile_features(${target} INTERFACE cxx_std_17)
    if(flags MATCHES "-std=[a-z]+\\+\\+(2[036])")
      target_compile_features(${target} INTERFACE cxx_std_${CMAKE_MATCH_1})
    endif()
    list(FILTER flags INCLUDE REGEX "^-(m(arch|cpu)=|m(no-)?(avx|sse|fma)|xHost|pthread|stdlib=)")
    target_compile_options(${target} INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:${flags}>")
    set(library ${DEAL_II_TARGET_${build}})
  endforeach()

  # The kernels call deal.II's own LAPACK, which must follow them on the link line.
  get_target_property(lapack ${library} INTERFACE_LINK_LIBRARIES)
  list(FILTER lapack INCLUDE REGEX "::interface_lapack$|/lib(lapack|blas|openblas|flexiblas|mkl)[^/]*$")
  add_library(AgFem::lapack INTERFACE IMPORTED)
  target_link_libraries(AgFem::lapack INTERFACE ${lapack})
endfunction()
