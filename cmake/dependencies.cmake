# Every dependency is a Debian 12 package; scripts/install.sh names them.
find_package(PkgConfig REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(CLI11 REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(nanoflann REQUIRED)
find_package(Torch REQUIRED)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3)
pkg_check_modules(HIGHWAY REQUIRED IMPORTED_TARGET libhwy)
pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)
pkg_check_modules(ZIP REQUIRED IMPORTED_TARGET libzip)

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
