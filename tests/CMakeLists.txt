find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS engine/*.cpp support/*.cpp)
add_executable(engine_tests ${sources})
target_include_directories(engine_tests PRIVATE .)
target_link_libraries(engine_tests PRIVATE lllcount_engine GTest::gtest_main)
gtest_discover_tests(engine_tests DISCOVERY_MODE PRE_TEST)
