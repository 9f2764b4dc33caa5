mlarm_library(rigid
  SOURCES rigid_body.cpp
  USES mlarm::membrane)
