# Names all the packages that a build by pip lacks, in one message.
set(missing_debian "")
set(missing_conda "")
foreach(entry
    "Eigen/Core eigen3 libeigen3-dev eigen" "cblas.h openblas libopenblas-dev openblas"
    "fftw3.h . libfftw3-dev fftw" "hdf5.h hdf5/serial libhdf5-dev hdf5" "CLI/CLI.hpp . libcli11-dev cli11"
    "yaml-cpp/yaml.h . libyaml-cpp-dev yaml-cpp" "fmt/format.h . libfmt-dev fmt"
    "hwy/highway.h . libhwy-dev libhwy" "openssl/evp.h . libssl-dev openssl" "zip.h . libzip-dev libzip"
    "matio.h . libmatio-dev libmatio")
  separate_arguments(entry)
  list(POP_FRONT entry header suffix debian conda)
  find_path(MLARM_HEADERS_OF_${conda} ${header} PATH_SUFFIXES ${suffix} HINTS $ENV{CONDA_PREFIX}/include)
  if(NOT MLARM_HEADERS_OF_${conda})
    string(APPEND missing_debian " ${debian}")
    string(APPEND missing_conda " ${conda}")
  endif()
endforeach()
find_package(PkgConfig QUIET)
if(NOT PKG_CONFIG_FOUND)
  string(APPEND missing_debian " pkg-config")
  string(APPEND missing_conda " pkg-config")
endif()
find_package(Python QUIET COMPONENTS Interpreter Development.Module)
if(NOT Python_Development.Module_FOUND)
  string(APPEND missing_debian " python3-dev")
endif()
if(missing_debian)
  message(FATAL_ERROR "mlarm cannot be built, because system packages are missing. Install them with\n"
                      "  sudo apt install${missing_debian}\n"
                      "or, in a conda environment, with\n"
                      "  conda install -c conda-forge${missing_conda}\n")
endif()
