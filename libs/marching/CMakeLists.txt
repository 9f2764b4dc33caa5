mlarm_library(marching
  SOURCES gmres.cpp signal.cpp step_choice.cpp
  USES mlarm::support mlarm_eigen)
