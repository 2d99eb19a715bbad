find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS engine/*.cpp support/*.cpp)
if(sources)
  add_executable(engine_tests ${sources} )
  target_include_directories(engine_tests PRIVATE .)
  target_link_libraries(engine_tests PRIVATE lllcount_engine GTest::gtest_main)
  # The tests take longer to compile than to run.
  target_compile_options(engine_tests PRIVATE $<$<CONFIG:Release>:-O1>)
  lllcount_unite_by_folder(engine_tests engine)
  gtest_discover_tests(engine_tests DISCOVERY_MODE PRE_TEST)
endif()

# The structures that threads share, without the rest of the engine: ThreadSanitizer sees false races inside oneTBB.
file(GLOB sources CONFIGURE_DEPENDS threads/*_test.cpp)
file(GLOB shared_structures CONFIGURE_DEPENDS ../engine/src/runtime/memo_cache.cpp)
if(sources)
  add_executable(thread_tests ${sources} ${shared_structures})
  target_include_directories(thread_tests PRIVATE ../engine/include ../engine/src)
  target_link_libraries(thread_tests PRIVATE Threads::Threads GTest::gtest_main)
  add_test(NAME threads COMMAND thread_tests)
endif()

add_executable(release_program release/program.cpp)
target_link_libraries(release_program PRIVATE lllcount::lllcount)
add_test(NAME release/program COMMAND release_program ${CMAKE_CURRENT_SOURCE_DIR}/release/kinds.csp)

add_executable(release_program_0_2 release/program_0_2.cpp)
target_link_libraries(release_program_0_2 PRIVATE lllcount::lllcount)
add_test(NAME release/program_0_2 COMMAND release_program_0_2)

if(TARGET lllcount_program)
  find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)
  file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} cli/test_*.py release/test_*.py
       tutorial/test_*.py)
  if(TARGET lllcount_python)
    file(GLOB python_scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} python/test_*.py)
    list(APPEND scripts ${python_scripts})
  endif()
  if(TARGET lllcount_mpi)
    list(APPEND scripts mpi/test_cluster.py)
  endif()
  foreach(script IN LISTS scripts)
    add_test(NAME ${script} COMMAND Python3::Interpreter -B -m unittest ${script}
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_property(TEST ${script} PROPERTY ENVIRONMENT
                 PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/cli:${PROJECT_BINARY_DIR}/python
                 LLLCOUNT_BUILD_DIR=${PROJECT_BINARY_DIR} LLLCOUNT_MPIEXEC=${MPIEXEC_EXECUTABLE})
  endforeach()
endif()
