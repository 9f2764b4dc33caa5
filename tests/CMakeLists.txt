include(GoogleTest)

# One executable for each folder of the product.
function(mlarm_tests folder library)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  add_executable(${folder}_tests ${sources})
  target_link_libraries(${folder}_tests PRIVATE ${library} mlarm_test_main)
  set_target_properties(${folder}_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)
endfunction()

add_compile_options(-O1)  # the work is in the libraries; this halves the time to compile
add_library(mlarm_test_main STATIC main.cpp)
target_link_libraries(mlarm_test_main PUBLIC mlarm::support GTest::gmock)
target_compile_definitions(mlarm_test_main PUBLIC MLARM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# scripts/fuzz.sh builds this with libFuzzer; it is listed here for the linter.
add_library(readers_fuzz OBJECT EXCLUDE_FROM_ALL fuzz/readers_fuzz.cpp)
target_link_libraries(readers_fuzz PRIVATE mlarm::config)

mlarm_tests(support mlarm::support)
mlarm_tests(marching mlarm::marching)
mlarm_tests(loop "mlarm::loop;mlarm::marching")
mlarm_tests(geometry mlarm::geometry)
mlarm_tests(storage mlarm::storage)
mlarm_tests(stokes mlarm::stokes)
mlarm_tests(state mlarm::stokes)
mlarm_tests(particle mlarm::drop)
mlarm_tests(vesicle mlarm::membrane)
foreach(kind ${MLARM_KINDS})
  mlarm_tests(${kind} mlarm::${kind})
endforeach()
mlarm_tests(problem "mlarm::stepping;mlarm::storage")
mlarm_tests(stepping "mlarm::stepping;mlarm::config")
mlarm_tests(runfile mlarm::runfile)
mlarm_tests(import mlarm::config)
mlarm_tests(model mlarm::model)
mlarm_tests(config "mlarm::config;mlarm::stepping")
mlarm_tests(analysis "mlarm::analysis;mlarm::mlarm")
mlarm_tests(inference mlarm::simulation)
mlarm_tests(simulation mlarm::mlarm)
mlarm_tests(space mlarm::mlarm)
if(TARGET mlarm::torch_backend)
  target_link_libraries(inference_tests PRIVATE mlarm::torch_backend)
  target_compile_definitions(inference_tests PRIVATE MLARM_HAS_TORCH)
endif()
if(TARGET mlarm::datagen)
  mlarm_tests(datagen mlarm::datagen)
endif()
if(TARGET mlarm::training)
  mlarm_tests(training "mlarm::training;mlarm::operators;mlarm::torch_backend")
endif()

# The kernels again, as a CPU without AVX2 runs them.
foreach(folder support geometry stokes vesicle inference)
  add_test(NAME without_avx2.${folder} COMMAND ${folder}_tests
    --gtest_filter=Lanes.*:Pack.*:PointGrid.*:Contact.*:MultipoleSum.*Layers:Walls.Couette*:BlockNetwork.*:FastOperators.*:MixedCoupling.*:AngleBlock.*:DenseSolver.*)
  set_tests_properties(without_avx2.${folder} PROPERTIES ENVIRONMENT MLARM_NO_AVX2=1)
endforeach()

foreach(lacking AVX2 AVX512)
  string(TOLOWER without_${lacking}.space name)
  add_test(NAME ${name} COMMAND space_tests --gtest_filter=Space*)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT MLARM_NO_${lacking}=1)
endforeach()

# The same test of threads, linked to an HDF5 that does not guard itself.
find_library(MLARM_UNSAFE_HDF5 libhdf5_openmpi.so.103)
if(MLARM_UNSAFE_HDF5 AND HDF5_VERSION MATCHES "^1\\.10")
  add_executable(unsafe_hdf5_tests storage/hdf5_threads_test.cpp)
  target_compile_definitions(unsafe_hdf5_tests PRIVATE MLARM_UNSAFE_HDF5)
  target_link_libraries(unsafe_hdf5_tests PRIVATE
    $<TARGET_FILE:mlarm::storage> ${MLARM_UNSAFE_HDF5} mlarm::storage mlarm_test_main)
  set_target_properties(unsafe_hdf5_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_test(NAME unsafe_hdf5.threads COMMAND unsafe_hdf5_tests)
endif()

# The code that launches the CUDA kernel, on the CPU and under AddressSanitizer.
mlarm_tests(cuda "mlarm::stokes;mlarm::space_numerics")
target_sources(cuda_tests PRIVATE ../libs/stokes/cuda_sum.cpp)
target_include_directories(cuda_tests SYSTEM PRIVATE cuda/stand_in)
# Under the sanitizer Eigen would allocate in another way than the libraries do.
target_compile_definitions(cuda_tests PRIVATE MLARM_CUDA EIGEN_MALLOC_ALREADY_ALIGNED=1)
target_compile_options(cuda_tests PRIVATE -fsanitize=address)
target_link_options(cuda_tests PRIVATE -fsanitize=address)

find_program(NVCC nvcc)
foreach(folder stokes space/stokes)
  string(REPLACE / _ name ${folder})
  add_test(NAME cuda.kernels_compile.${name}
    COMMAND ${NVCC} -std=c++17 -Werror all-warnings -I${PROJECT_SOURCE_DIR}/libs
            -c ${PROJECT_SOURCE_DIR}/libs/${folder}/cuda_kernels.cu -o ${name}_kernels.o)
  if(NOT NVCC)
    set_tests_properties(cuda.kernels_compile.${name} PROPERTIES DISABLED ON)
  endif()
endforeach()

foreach(name adhesion analyze cluster command_line devices drops durability error_control figures
             files install junctions layout measurements package periodic pipeline red_cells
             released released2 restarts reversals rigid_bodies roughness simulate slow_flows
             space_converged space_crowds space_domains space_exact space_learned space_meshes
             space_runs tracers unsteady warnings white_cells)
  add_test(NAME end_to_end.${name}
    COMMAND ${MLARM_PYTHON} -B -m pytest -q -p no:cacheprovider tests/end_to_end/test_${name}.py
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(end_to_end.${name} PROPERTIES
    ENVIRONMENT "MLARM_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY};CXX=${CMAKE_CXX_COMPILER}" COST 100)
endforeach()
set_tests_properties(end_to_end.package PROPERTIES COST 1000)  # the longest starts first
