# The package that find_package(AgFem) reads. All paths start from this file, so the tree can be moved.
#
#   AgFem::core    the C library, which needs no deal.II
#   AgFem::dealii  the C++ plugin. Where deal.II is missing, ask for COMPONENTS core alone.

get_filename_component(_agfem_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." REALPATH)

if(NOT TARGET AgFem::core)
  add_library(AgFem::core SHARED IMPORTED)
  set_target_properties(AgFem::core PROPERTIES
    IMPORTED_LOCATION "${_agfem_prefix}/lib/libagfem.so.1"
    IMPORTED_SONAME libagfem.so.1
    INTERFACE_INCLUDE_DIRECTORIES "${_agfem_prefix}/include")
endif()

foreach(_agfem_component IN LISTS AgFem_FIND_COMPONENTS)
  if(NOT _agfem_component MATCHES "^(core|dealii)$")
    set(AgFem_FOUND FALSE)
    set(AgFem_NOT_FOUND_MESSAGE "AgFem has the components core and dealii, but no ${_agfem_component}.")
    return()
  endif()
endforeach()
if(AgFem_FIND_COMPONENTS STREQUAL "core" OR TARGET AgFem::dealii)
  return()
endif()

if(NOT deal.II_FOUND)
  find_package(deal.II 9.4 QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
endif()
if(NOT deal.II_FOUND OR NOT DEAL_II_WITH_LAPACK)
  set(AgFem_FOUND FALSE)
  string(CONCAT AgFem_NOT_FOUND_MESSAGE
    "AgFem::dealii needs deal.II 9.4 with LAPACK. On Debian 12, run: sudo apt-get install --no-install-recommends "
    "libdeal.ii-dev libopenblas0-pthread. The C library works without it: find_package(AgFem COMPONENTS core).")
  return()
endif()
if(NOT DEAL_II_TARGET_CONFIG_INCLUDED)
  include(${DEAL_II_TARGET_CONFIG})
  set(DEAL_II_TARGET_CONFIG_INCLUDED TRUE)
endif()

# deal_ii_setup_target() leaves link flags on its target, which then has a deal.II library already. Any other target
# gets the one that suits its build type from here.
set(_agfem_is_bare "$<NOT:$<BOOL:$<TARGET_PROPERTY:LINK_FLAGS>>>")
set(_agfem_is_debug 0)
if(NOT DEAL_II_BUILD_TYPE MATCHES Release)
  set(_agfem_is_debug 1)
elseif(DEAL_II_BUILD_TYPE MATCHES Debug)
  set(_agfem_is_debug "$<CONFIG:Debug>")
endif()
set(_agfem_debug "$<AND:${_agfem_is_bare},${_agfem_is_debug}>")
set(_agfem_release "$<AND:${_agfem_is_bare},$<NOT:${_agfem_is_debug}>>")

# The kernels find LAPACK among deal.II's own libraries, which must therefore follow them on the link line.
add_library(AgFem::kernels STATIC IMPORTED)
set_target_properties(AgFem::kernels PROPERTIES IMPORTED_LOCATION "${_agfem_prefix}/lib/libagfem_kernels.a")
set(_agfem_lapack ${DEAL_II_LIBRARIES_RELEASE} ${DEAL_II_LIBRARIES_DEBUG})
list(FILTER _agfem_lapack INCLUDE REGEX "/lib(lapack|blas|openblas|mkl)[^/]*$")
target_link_libraries(AgFem::kernels INTERFACE ${_agfem_lapack})

add_library(AgFem::dealii INTERFACE IMPORTED)
target_compile_features(AgFem::dealii INTERFACE cxx_std_17)
target_include_directories(AgFem::dealii INTERFACE ${DEAL_II_INCLUDE_DIRS})
target_compile_definitions(AgFem::dealii INTERFACE ${DEAL_II_USER_DEFINITIONS}
  "$<${_agfem_debug}:${DEAL_II_USER_DEFINITIONS_DEBUG}>" "$<${_agfem_release}:${DEAL_II_USER_DEFINITIONS_RELEASE}>")
target_link_libraries(AgFem::dealii INTERFACE AgFem::core AgFem::kernels
  "$<${_agfem_debug}:${DEAL_II_TARGET_DEBUG}>" "$<${_agfem_release}:${DEAL_II_TARGET_RELEASE}>")
