find_package(benchmark REQUIRED)

add_executable(lllcount-kernels kernels.cpp)
target_link_libraries(lllcount-kernels PRIVATE lllcount_engine benchmark::benchmark_main)

# With the program's allocator, whose settings decide how many pages a run faults in.
add_executable(lllcount-profile profile.cpp ../apps/program/memory_limit.cpp ../apps/program/stock.cpp)
target_include_directories(lllcount-profile PRIVATE ../apps)
target_link_libraries(lllcount-profile PRIVATE lllcount_engine)
