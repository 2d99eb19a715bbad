set(dependencies Threads::Threads TBB::tbb Boost::headers BZip2::BZip2 fmt::fmt PkgConfig::lllcount_archives
  PkgConfig::lllcount_gmp PkgConfig::lllcount_highway pugixml::pugixml)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(lllcount ${sources})
add_library(lllcount::lllcount ALIAS lllcount)
set_target_properties(lllcount PROPERTIES
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  POSITION_INDEPENDENT_CODE ON
  DEFINE_SYMBOL "")  # The static and the shared library then have the same objects.
target_compile_features(lllcount PUBLIC cxx_std_20)
# Position-independent code would otherwise not inline the library's own functions.
target_compile_options(lllcount PRIVATE -fno-semantic-interposition)
set_source_files_properties(src/api/version.cpp PROPERTIES COMPILE_DEFINITIONS LLLCOUNT_VERSION="${PROJECT_VERSION}")
target_include_directories(lllcount PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE src)
target_include_directories(lllcount SYSTEM PRIVATE ${LLLCOUNT_RANDOM123_INCLUDE_DIR})
target_link_libraries(lllcount PRIVATE ${dependencies})
lllcount_unite_by_folder(lllcount src)
foreach(layer IN ITEMS lll methods)
  set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/lllcount.dir/Unity/unity_${layer}_cxx.cxx
    PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
endforeach()

# The library with its internal headers, for the tests, the benchmarks and lllcount-mpi.
add_library(lllcount_engine INTERFACE src/base/steps.hpp)
add_dependencies(lllcount_engine lllcount)
target_include_directories(lllcount_engine INTERFACE src)
target_include_directories(lllcount_engine SYSTEM INTERFACE ${LLLCOUNT_RANDOM123_INCLUDE_DIR})
target_link_libraries(lllcount_engine INTERFACE lllcount ${dependencies})
