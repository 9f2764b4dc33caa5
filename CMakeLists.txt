cmake_minimum_required(VERSION 3.25)
project(mlarm VERSION 0.1.0 LANGUAGES C CXX)

option(MLARM_BUILD_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(MLARM_CUDA "Build the CUDA kernels, and run networks on a GPU through a CUDA LibTorch" OFF)
option(MLARM_MPI "Let datagen run under MPI, if that is installed" ON)
option(MLARM_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
if(NOT PROJECT_IS_TOP_LEVEL AND NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)  # a quarter of the time
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # With paths relative to the checkout, build/, build-wheel/ and build-cuda/ share their objects.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE})
endif()
if(PROJECT_IS_TOP_LEVEL)  # the Python package needs these, and can then reuse the other builds' work
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
  set(CMAKE_CXX_VISIBILITY_PRESET hidden)
endif()

if(MLARM_CUDA)
  include(cmake/cuda.cmake)
endif()
if(SKBUILD)  # pip builds the Python package, and nothing else
  include(cmake/missing_packages.cmake)
endif()
include(cmake/dependencies.cmake)

add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-fno-math-errno>")
# Complex products without the checks for infinities, which stop vectorisation.
add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-fcx-limited-range>)
# GCC 12 raises these falsely: the first in std::string, the second in unity builds.
add_compile_options("$<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-restrict;-Wno-subobject-linkage>")
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)  # in a project that has chosen none
  add_compile_options(-O3 -DNDEBUG)
endif()
if(MLARM_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

# mlarm_library(NAME SOURCES file... [USES target...] [HIDES target...])
# A folder's target, mlarm::NAME. What it HIDES does not appear in its headers.
function(mlarm_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;USES;HIDES" ${ARGN})
  add_library(mlarm_${name} STATIC ${ARG_SOURCES})
  add_library(mlarm::${name} ALIAS mlarm_${name})
  set_target_properties(mlarm_${name} PROPERTIES EXPORT_NAME ${name})
  target_include_directories(mlarm_${name} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}> $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/libs>)
  target_compile_features(mlarm_${name} PUBLIC cxx_std_20)
  target_link_libraries(mlarm_${name} PUBLIC ${ARG_USES} PRIVATE ${ARG_HIDES})
endfunction()

# For a folder whose code is not part of a time step, and which would compile slowly.
function(mlarm_outside_steps name)
  target_compile_options(mlarm_${name} PRIVATE -O1)
endfunction()

# With CUDA, builds a file of kernels as `target` for a folder's library, whose `caller` starts them.
function(mlarm_cuda_kernels target name kernels caller)
  if(NOT MLARM_CUDA)
    return()
  endif()
  add_library(${target} STATIC ${kernels})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/libs)
  set_target_properties(${target} PROPERTIES
    CUDA_ARCHITECTURES "${MLARM_CUDA_ARCHITECTURES}" CUDA_STANDARD 17 UNITY_BUILD OFF)
  target_link_libraries(mlarm_${name} PRIVATE ${target})
  set_source_files_properties(${caller} PROPERTIES COMPILE_DEFINITIONS MLARM_CUDA)
endfunction()

set(MLARM_KINDS rigid drop)  # the folders of the kinds of particle but vesicles

# From the bottom up. A folder uses only those before it; scripts/check_layout.py holds that.
foreach(folder support marching storage loop geometry stokes particle vesicle ${MLARM_KINDS} problem
               stepping runfile import model config analysis space)
  add_subdirectory(libs/${folder})
endforeach()
add_subdirectory(inference)
add_subdirectory(simulation)

# mlarm::mlarm is the one target that a program needs.
add_library(mlarm_mlarm INTERFACE)
add_library(mlarm::mlarm ALIAS mlarm_mlarm)
set_target_properties(mlarm_mlarm PROPERTIES EXPORT_NAME mlarm)
target_link_libraries(mlarm_mlarm INTERFACE mlarm::simulation)
target_include_directories(mlarm_simulation INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
include(cmake/released.cmake)

if(SKBUILD)
  add_subdirectory(python/bindings)
  return()
endif()

set(on_request "")
if(NOT PROJECT_IS_TOP_LEVEL)
  set(on_request EXCLUDE_FROM_ALL)  # built if the other project asks for them
endif()
if(nanoflann_FOUND)
  add_subdirectory(datagen ${on_request})
endif()
add_subdirectory(training ${on_request})
if(CLI11_FOUND)
  add_subdirectory(apps ${on_request})
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/install.cmake)
endif()

if(MLARM_BUILD_TESTS)
  find_package(GTest CONFIG QUIET)
  find_package(benchmark QUIET)
  if(TARGET GTest::gmock)
    enable_testing()
    add_subdirectory(tests)
  else()
    message(STATUS "Without GoogleTest and GoogleMock, the tests are left out")
  endif()
  if(benchmark_FOUND)
    add_subdirectory(bench)
  endif()
endif()
