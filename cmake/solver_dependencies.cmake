# What mlarm::mlarm links to, for this build and for find_package(mlarm). scripts/install.sh names
# Debian's packages of these, and environment.yml those of conda-forge.
enable_language(C)  # for FindHDF5
find_package(PkgConfig REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Eigen3 REQUIRED NO_MODULE)  # to ask for 3.4 would refuse 5
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "mlarm needs Eigen 3.4 or later, but ${Eigen3_DIR} has ${Eigen3_VERSION}")
endif()
find_package(fmt REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(Iconv REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3)
pkg_check_modules(HIGHWAY REQUIRED IMPORTED_TARGET libhwy)
pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)
pkg_check_modules(ZIP REQUIRED IMPORTED_TARGET libzip)

# Matio's pkg-config file asks for one of HDF5, which not every system has, so it is only a hint.
if(NOT TARGET mlarm::matio)
  pkg_check_modules(MATIO QUIET matio)
  find_path(MLARM_MATIO_HEADERS matio.h HINTS ${MATIO_INCLUDEDIR} REQUIRED)
  find_library(MLARM_MATIO_LIBRARY matio HINTS ${MATIO_LIBDIR} REQUIRED)
  add_library(mlarm::matio UNKNOWN IMPORTED)
  set_target_properties(mlarm::matio PROPERTIES
    IMPORTED_LOCATION ${MLARM_MATIO_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${MLARM_MATIO_HEADERS})
endif()

# Assimp reads meshes. It is optional, so that a project which has built without it still does.
if(NOT TARGET mlarm::assimp)
  find_path(MLARM_ASSIMP_HEADERS assimp/Importer.hpp HINTS $ENV{CONDA_PREFIX}/include)
  find_library(MLARM_ASSIMP_LIBRARY assimp HINTS $ENV{CONDA_PREFIX}/lib)
  add_library(mlarm::assimp INTERFACE IMPORTED)
  if(MLARM_ASSIMP_HEADERS AND MLARM_ASSIMP_LIBRARY)
    set_target_properties(mlarm::assimp PROPERTIES INTERFACE_LINK_LIBRARIES ${MLARM_ASSIMP_LIBRARY}
      INTERFACE_INCLUDE_DIRECTORIES ${MLARM_ASSIMP_HEADERS} INTERFACE_COMPILE_DEFINITIONS MLARM_HAS_ASSIMP)
  else()
    message(STATUS "Without Assimp, meshes cannot be read")
  endif()
endif()
