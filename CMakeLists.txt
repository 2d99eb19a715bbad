cmake_minimum_required(VERSION 3.25)
project(lllcount VERSION 0.2.0 DESCRIPTION "Counts the solutions of sparsely dependent constraint systems" LANGUAGES CXX)

option(LLLCOUNT_BUILD_PROGRAM "Build the lllcount program" ${PROJECT_IS_TOP_LEVEL})
option(LLLCOUNT_BUILD_MPI "Build lllcount-mpi beside the program, if MPI is found" ON)
option(LLLCOUNT_BUILD_PYTHON "Build the Python package; needs pybind11" OFF)
option(LLLCOUNT_BUILD_TESTS "Build the tests and the examples" ${PROJECT_IS_TOP_LEVEL})
option(LLLCOUNT_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(LLLCOUNT_BUILD_FUZZERS "Build the fuzz targets; needs Clang" OFF)
option(LLLCOUNT_INSTALL "Make the install and package rules" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/unity.cmake)
find_path(LLLCOUNT_RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)

# How this project's own code is compiled. None of it reaches a project that uses the library.
set(CMAKE_CXX_STANDARD 20)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion)
# A switch that lacks a kind of constraint would count wrongly.
add_compile_options(-Werror=switch)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # It reports impossible overlaps and lengths in "text" + std::string.
  add_compile_options(-Wno-restrict -Wno-stringop-overflow)
endif()
# Fused multiply-adds would make the bits of a result depend on the processor.
add_compile_options(-ffp-contract=off)
# -O3 takes longer to compile, and pays only in a few layers, which ask for it themselves.
add_compile_options($<$<CONFIG:Release>:-O2>)
# Each shared library that is loaded in vain delays the start.
add_link_options(LINKER:--as-needed)

add_subdirectory(engine)
add_subdirectory(apps)
if(LLLCOUNT_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(LLLCOUNT_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
if(LLLCOUNT_BUILD_FUZZERS)
  add_subdirectory(tests/fuzz)
endif()
if(LLLCOUNT_INSTALL)
  include(cmake/install.cmake)
endif()
