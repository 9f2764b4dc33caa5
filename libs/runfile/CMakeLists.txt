mlarm_library(runfile
  SOURCES run_file.cpp run_writer.cpp state_io.cpp
  USES mlarm::problem mlarm::storage)
mlarm_outside_steps(runfile)
