include(${CMAKE_CURRENT_LIST_DIR}/solver_dependencies.cmake)

# The solver needs none of these. Without nanoflann there is no `datagen`, and without LibTorch no
# `train`.
if(PROJECT_IS_TOP_LEVEL)
  find_package(CLI11 REQUIRED)
else()
  find_package(CLI11 QUIET)
endif()
find_package(nanoflann QUIET)
if(MLARM_CUDA)
  find_package(Torch REQUIRED)
elseif(NOT SKBUILD)
  find_package(Torch QUIET)
endif()
if(PROJECT_IS_TOP_LEVEL AND NOT SKBUILD AND NOT (Torch_FOUND AND nanoflann_FOUND))
  message(STATUS "Without LibTorch, train is left out; without nanoflann, datagen is")
endif()
if(MLARM_MPI)
  find_package(MPI COMPONENTS C)
endif()

if(TARGET yaml-cpp::yaml-cpp)  # its name since 0.8
  set(MLARM_YAML yaml-cpp::yaml-cpp)
else()
  set(MLARM_YAML yaml-cpp)
endif()

# The Python that draws pictures and runs the tests is the one that came with the libraries: that of
# their conda environment, or else the system's.
cmake_path(SET conda_prefix NORMALIZE ${fmt_DIR}/../../..)
if(EXISTS ${conda_prefix}/conda-meta)
  find_program(MLARM_PYTHON python3 PATHS ${conda_prefix}/bin NO_DEFAULT_PATH)
endif()
find_program(MLARM_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH)
find_program(MLARM_PYTHON python3 DOC "A Python with matplotlib, h5py and Pillow")

# Eigen hands its products to OpenBLAS, which picks its kernels when the program runs.
add_library(mlarm_eigen INTERFACE)
target_link_libraries(mlarm_eigen INTERFACE Eigen3::Eigen PkgConfig::OPENBLAS)
target_compile_definitions(mlarm_eigen INTERFACE EIGEN_USE_BLAS EIGEN_DONT_PARALLELIZE)

if(MLARM_CUDA)
  if(NOT TARGET torch_cuda)
    message(FATAL_ERROR "The LibTorch in ${Torch_DIR} has no CUDA support; see docs/cluster.md")
  endif()
  # The wheel has the headers of its own fmt, but not the library. Ours must be found first.
  find_path(MLARM_FMT_HEADERS fmt/format.h HINTS ${fmt_DIR}/../../../../include NO_CMAKE_PATH REQUIRED)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include)
  file(CREATE_LINK ${MLARM_FMT_HEADERS}/fmt ${PROJECT_BINARY_DIR}/include/fmt SYMBOLIC)
  target_include_directories(torch BEFORE INTERFACE ${PROJECT_BINARY_DIR}/include)
  set(CMAKE_CUDA_FLAGS "")  # Torch has put its own architectures there
endif()
