if(LLLCOUNT_BUILD_PROGRAM)
  find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS program_options)
  find_package(nlohmann_json 3.11 REQUIRED)

  # All of the program but main(), shared with lllcount-mpi. It sees the public API only.
  add_library(lllcount_commands OBJECT
    program/command_line.cpp
    program/help.cpp
    program/job.cpp
    program/json_output.cpp
    program/memory_limit.cpp
    program/numbers.cpp
    program/option_table.cpp
    program/outcome.cpp
    program/progress_bar.cpp
    program/run.cpp
    program/text_output.cpp
    program/watcher.cpp)
  target_include_directories(lllcount_commands PUBLIC .)
  target_link_libraries(lllcount_commands
    PUBLIC lllcount::lllcount fmt::fmt Threads::Threads
    PRIVATE Boost::program_options nlohmann_json::nlohmann_json TBB::tbb)

  add_executable(lllcount_program program/main.cpp)
  target_link_libraries(lllcount_program PRIVATE lllcount_commands)
  set_target_properties(lllcount_program PROPERTIES OUTPUT_NAME lllcount RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

  # The program links once the library defines all of its public functions.
  foreach(area IN ITEMS pipeline formats generate)
    file(GLOB found CONFIGURE_DEPENDS ../engine/src/${area}/*.cpp)
    if(NOT found)
      set_target_properties(lllcount_commands lllcount_program PROPERTIES EXCLUDE_FROM_ALL ON)
    endif()
  endforeach()
endif()
