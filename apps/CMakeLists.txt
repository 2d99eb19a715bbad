if(LLLCOUNT_BUILD_PROGRAM)
  find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS program_options)
  find_package(nlohmann_json 3.11 REQUIRED)

  # All of the program but main(), shared with lllcount-mpi. It sees the public API only.
  add_library(lllcount_commands OBJECT
    program/answers.cpp
    program/command_line.cpp
    program/draw_printer.cpp
    program/help.cpp
    program/inspection_text.cpp
    program/job.cpp
    program/json_output.cpp
    program/memory_limit.cpp
    program/naming.cpp
    program/numbers.cpp
    program/option_table.cpp
    program/outcome.cpp
    program/progress_bar.cpp
    program/run.cpp
    program/sample_text.cpp
    program/signals.cpp
    program/summary.cpp
    program/text_output.cpp
    program/threads.cpp
    program/variables_text.cpp)
  target_include_directories(lllcount_commands PUBLIC .)
  target_link_libraries(lllcount_commands
    PUBLIC lllcount::lllcount fmt::fmt Threads::Threads
    PRIVATE Boost::program_options nlohmann_json::nlohmann_json pugixml::pugixml TBB::tbb PkgConfig::lllcount_gmp)
  lllcount_unite_by_folder(lllcount_commands .)

  add_executable(lllcount_program program/main.cpp)
  target_link_libraries(lllcount_program PRIVATE lllcount_commands)
  set_target_properties(lllcount_program PROPERTIES OUTPUT_NAME lllcount RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()

if(LLLCOUNT_BUILD_PROGRAM AND LLLCOUNT_BUILD_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI 3.0 QUIET COMPONENTS CXX)
  if(MPI_CXX_FOUND)
    add_executable(lllcount_mpi
      mpi/cluster.cpp
      mpi/courier.cpp
      mpi/digest.cpp
      mpi/main.cpp
      mpi/rank_exchange.cpp
      mpi/world.cpp)
    lllcount_unite_by_folder(lllcount_mpi .)
    target_link_libraries(lllcount_mpi PRIVATE lllcount_commands lllcount_engine MPI::MPI_CXX)
    set_target_properties(lllcount_mpi PROPERTIES OUTPUT_NAME lllcount-mpi RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  else()
    message(STATUS "MPI was not found, so lllcount-mpi is left out")
  endif()
endif()

if(LLLCOUNT_BUILD_PYTHON)
  add_subdirectory(python)
endif()

if(LLLCOUNT_BUILD_TESTS)
  foreach(example IN ITEMS cnf_in_code custom_oracle erasure_coding)
    add_executable(${example} examples/${example}.cpp)
    target_link_libraries(${example} PRIVATE lllcount::lllcount)
    set_target_properties(${example} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/examples)
  endforeach()
endif()
