# The name mlarm::vesicle stands for more than this folder; see cmake/released.cmake.
mlarm_library(membrane
  SOURCES cholesky.cpp membrane.cpp observables.cpp symmetric_membrane.cpp
  USES mlarm::stokes)
