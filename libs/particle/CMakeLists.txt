mlarm_library(particle
  SOURCES block.cpp kind.cpp
  USES mlarm::stokes)
