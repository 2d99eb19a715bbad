# The Python package, laid out for import in python/ of the build folder. pip comes here through building.py.
find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)

# Results reach Python as the program's own JSON, so the two cannot disagree.
pybind11_add_module(lllcount_python MODULE NO_EXTRAS
  core/clauses.cpp
  core/model.cpp
  core/module.cpp
  core/queries.cpp
  core/rows.cpp
  ../program/json_output.cpp)
set_target_properties(lllcount_python PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(lllcount_python PRIVATE ..)
target_link_libraries(lllcount_python PRIVATE lllcount::lllcount fmt::fmt nlohmann_json::nlohmann_json
  PkgConfig::lllcount_gmp)
# The engine's symbols must not meet those of another module.
target_link_options(lllcount_python PRIVATE LINKER:--exclude-libs,ALL)
set(package ${PROJECT_BINARY_DIR}/python/lllcount)
set_target_properties(lllcount_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})

file(MAKE_DIRECTORY ${package})
file(GLOB files CONFIGURE_DEPENDS lllcount/*.py lllcount/*.pyi lllcount/py.typed)
foreach(file IN LISTS files)
  cmake_path(GET file FILENAME name)
  file(CREATE_LINK ${file} ${package}/${name} SYMBOLIC)
endforeach()
