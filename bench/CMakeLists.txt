find_package(benchmark REQUIRED)

add_executable(step_bench step_bench.cpp)
target_link_libraries(step_bench PRIVATE mlarm::inference benchmark::benchmark)
target_compile_options(step_bench PRIVATE -O1)  # what is timed is in the libraries
