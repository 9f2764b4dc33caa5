add_compile_options(-O1)  # what is timed is in the libraries

foreach(name blood control cost forces periodic scale step sum surface)
  add_executable(${name}_bench ${name}_bench.cpp)
  target_link_libraries(${name}_bench PRIVATE mlarm::simulation benchmark::benchmark)
endforeach()

# The yardstick gets all that the compiler can do for this CPU, glibc's vector logarithm included.
target_sources(step_bench PRIVATE plain_sum.cpp)
if(NOT CMAKE_CROSSCOMPILING)
  set(this_cpu -march=native)
endif()
set_source_files_properties(plain_sum.cpp PROPERTIES COMPILE_OPTIONS "-O3;-ffast-math;${this_cpu}")
