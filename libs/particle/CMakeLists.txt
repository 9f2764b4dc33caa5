mlarm_library(particle
  SOURCES kind.cpp mechanics.cpp vesicle_mechanics.cpp
  USES mlarm::membrane)
