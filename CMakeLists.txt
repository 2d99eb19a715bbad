cmake_minimum_required(VERSION 3.25)
project(lllcount VERSION 0.1.0 DESCRIPTION "Counts the solutions of sparsely dependent constraint systems" LANGUAGES CXX)

option(LLLCOUNT_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})

add_subdirectory(engine)
if(LLLCOUNT_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
