find_package(benchmark REQUIRED)

add_compile_options(-O1)  # what is timed is in the libraries

add_executable(step_bench step_bench.cpp)
target_link_libraries(step_bench PRIVATE mlarm::inference benchmark::benchmark)

add_executable(sum_bench sum_bench.cpp)
target_link_libraries(sum_bench PRIVATE mlarm::stokes benchmark::benchmark)
