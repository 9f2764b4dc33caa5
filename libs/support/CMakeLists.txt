mlarm_library(support
  SOURCES fft.cpp interrupt.cpp lanes.cpp machine.cpp notice.cpp parallel.cpp profile.cpp
          progress.cpp scratch.cpp text.cpp
  USES fmt::fmt
  HIDES OpenMP::OpenMP_CXX PkgConfig::FFTW PkgConfig::OPENBLAS)
# The note is about vectors passed by value between instruction sets, which lanes.hpp rules out.
target_compile_options(mlarm_support PUBLIC $<$<COMPILE_LANGUAGE:CXX>:-Wno-psabi>)
