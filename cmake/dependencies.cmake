include(${CMAKE_CURRENT_LIST_DIR}/solver_dependencies.cmake)

# A project that takes only the solver needs none of these.
if(PROJECT_IS_TOP_LEVEL OR MLARM_CUDA OR MLARM_BUILD_TESTS)
  set(need REQUIRED)
else()
  set(need QUIET)
endif()
find_package(CLI11 ${need})
find_package(nanoflann ${need})
find_package(Torch ${need})
if(MLARM_MPI)
  find_package(MPI COMPONENTS C)
endif()

# Eigen hands its products to OpenBLAS, which picks its kernels when the program runs.
add_library(mlarm_eigen INTERFACE)
target_link_libraries(mlarm_eigen INTERFACE Eigen3::Eigen PkgConfig::OPENBLAS)
target_compile_definitions(mlarm_eigen INTERFACE EIGEN_USE_BLAS EIGEN_DONT_PARALLELIZE)

if(MLARM_CUDA)
  if(NOT TARGET torch_cuda)
    message(FATAL_ERROR "The LibTorch in ${Torch_DIR} has no CUDA support; see docs/cuda.md")
  endif()
  # The wheel has the headers of its own fmt, but not the library. Ours must be found first.
  find_path(MLARM_FMT_HEADERS fmt/core.h HINTS ${fmt_DIR}/../../../../include NO_CMAKE_PATH REQUIRED)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include)
  file(CREATE_LINK ${MLARM_FMT_HEADERS}/fmt ${PROJECT_BINARY_DIR}/include/fmt SYMBOLIC)
  target_include_directories(torch BEFORE INTERFACE ${PROJECT_BINARY_DIR}/include)
  set(CMAKE_CUDA_FLAGS "")  # Torch has put its own architectures there
endif()
