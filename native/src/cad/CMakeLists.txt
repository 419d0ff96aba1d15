# Reads STEP, IGES and BREP. It is a project of its own, so that `inspect` can have it without deal.II.
cmake_minimum_required(VERSION 3.20)
project(AgFemCad LANGUAGES CXX)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# OpenCASCADE's own CMake package needs the development files of all its modules, and of what they use.
find_path(OCCT_INCLUDE_DIR STEPControl_Reader.hxx PATH_SUFFIXES opencascade)
set(occt_libraries)
# The second name is the one before version 7.8.
foreach(names IN ITEMS "TKDESTEP;TKSTEP" "TKDESTEP;TKSTEPBase" "TKDEIGES;TKIGES"
    TKXSBase TKMesh TKBO TKShHealing TKTopAlgo TKBRep TKG3d TKMath TKernel)
  list(GET names -1 key)
  find_library(OCCT_${key} NAMES ${names})
  if(NOT OCCT_${key} OR NOT OCCT_INCLUDE_DIR)
    message(WARNING "OpenCASCADE was not found, so STEP, IGES and BREP files cannot be read. "
      "On Debian, install libocct-data-exchange-dev; elsewhere, put its folder in CMAKE_PREFIX_PATH.")
    return()
  endif()
  list(APPEND occt_libraries ${OCCT_${key}})
endforeach()

add_library(agfem_cad SHARED bodies.cc child_process.cc import.cc read.cc tessellation.cc)
set_target_properties(agfem_cad PROPERTIES CXX_STANDARD 17 CXX_STANDARD_REQUIRED ON)
target_compile_options(agfem_cad PRIVATE -O1 -Wall -Wextra)
target_include_directories(agfem_cad PRIVATE ../../include)
target_include_directories(agfem_cad SYSTEM PRIVATE ${OCCT_INCLUDE_DIR})
target_link_libraries(agfem_cad PRIVATE ${occt_libraries})
target_link_options(agfem_cad PRIVATE LINKER:--no-undefined)
