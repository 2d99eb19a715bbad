# libFuzzer targets for the readers. docs/guide/formats.md says how to run them.
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "LLLCOUNT_BUILD_FUZZERS needs Clang; configure with -DCMAKE_CXX_COMPILER=clang++")
endif()

# The readers again, instrumented, so that the library itself stays as it is.
set(engine ${PROJECT_SOURCE_DIR}/engine)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${engine}/src/formats/*.cpp ${engine}/src/model/*.cpp
     ${engine}/src/runtime/*.cpp)
add_library(fuzzed_readers STATIC ${sources} check.cpp)
target_include_directories(fuzzed_readers PUBLIC ${engine}/include ${engine}/src ${PROJECT_SOURCE_DIR}/tests)
target_include_directories(fuzzed_readers SYSTEM PUBLIC ${LLLCOUNT_RANDOM123_INCLUDE_DIR})
target_compile_definitions(fuzzed_readers PUBLIC _GLIBCXX_ASSERTIONS)
target_compile_options(fuzzed_readers PUBLIC -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
# Most inputs end in an exception, and after each one AddressSanitizer would sweep all of its stacks of returned frames.
target_compile_options(fuzzed_readers PUBLIC -fsanitize-address-use-after-return=never)
target_link_options(fuzzed_readers PUBLIC -fsanitize=fuzzer,address,undefined)
target_link_libraries(fuzzed_readers PUBLIC TBB::tbb Boost::headers BZip2::BZip2 fmt::fmt PkgConfig::lllcount_archives
  PkgConfig::lllcount_gmp pugixml::pugixml)

add_custom_target(fuzzers)
foreach(name IN ITEMS dimacs lines packing psa)
  add_executable(fuzz_${name} ${name}.cpp)
  target_link_libraries(fuzz_${name} PRIVATE fuzzed_readers)
  add_dependencies(fuzzers fuzz_${name})
endforeach()
