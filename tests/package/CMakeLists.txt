# Somebody else's project. run.sh builds a copy of it outside the checkout.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(LLLCOUNT_URL)
  include(FetchContent)
  FetchContent_Declare(lllcount GIT_REPOSITORY ${LLLCOUNT_URL} GIT_TAG ${LLLCOUNT_COMMIT})
  FetchContent_MakeAvailable(lllcount)
  foreach(target IN ITEMS engine_tests thread_tests cnf_in_code lllcount_program)
    if(TARGET ${target})
      message(FATAL_ERROR "FetchContent pulled in ${target}")
    endif()
  endforeach()
  if(EXISTS ${lllcount_BINARY_DIR}/bench OR CMAKE_BUILD_TYPE)
    message(FATAL_ERROR "FetchContent pulled in the benchmarks or changed the build type")
  endif()
else()
  # A project that asks for the first release must go on finding this one.
  find_package(lllcount 0.1 REQUIRED)
endif()

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE lllcount::lllcount)
