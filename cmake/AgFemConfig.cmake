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

include("${CMAKE_CURRENT_LIST_DIR}/AgFemDealII.cmake")
agfem_find_dealii()
if(AGFEM_DEALII_FAULT)
  set(AgFem_FOUND FALSE)
  set(AgFem_NOT_FOUND_MESSAGE
    "${AGFEM_DEALII_FAULT} The C library works without deal.II: find_package(AgFem COMPONENTS core).")
  return()
endif()
agfem_import_dealii()

add_library(AgFem::kernels STATIC IMPORTED)
set_target_properties(AgFem::kernels PROPERTIES IMPORTED_LOCATION "${_agfem_prefix}/lib/libagfem_kernels.a")
target_link_libraries(AgFem::kernels INTERFACE AgFem::lapack)

# A program must not get both of deal.II's libraries. One that it links to itself, as after deal_ii_setup_target(),
# decides; otherwise its build type does.
if(TARGET AgFem::dealii_debug AND TARGET AgFem::dealii_release)
  set(_agfem_has_debug "$<IN_LIST:${DEAL_II_TARGET_DEBUG},$<TARGET_PROPERTY:LINK_LIBRARIES>>")
  set(_agfem_has_release "$<IN_LIST:${DEAL_II_TARGET_RELEASE},$<TARGET_PROPERTY:LINK_LIBRARIES>>")
  set(_agfem_is_debug "$<OR:${_agfem_has_debug},$<AND:$<CONFIG:Debug>,$<NOT:${_agfem_has_release}>>>")
  set(_agfem_library "$<IF:${_agfem_is_debug},AgFem::dealii_debug,AgFem::dealii_release>")
else()
  string(TOLOWER "${DEAL_II_BUILD_TYPES}" _agfem_library)
  set(_agfem_library AgFem::dealii_${_agfem_library})
endif()

add_library(AgFem::dealii INTERFACE IMPORTED)
target_link_libraries(AgFem::dealii INTERFACE AgFem::core AgFem::kernels "${_agfem_library}")
