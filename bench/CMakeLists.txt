find_package(benchmark REQUIRED)

add_executable(lllcount-kernels kernels.cpp)
target_link_libraries(lllcount-kernels PRIVATE lllcount_engine benchmark::benchmark_main)
