mlarm_library(runfile
  SOURCES domain_io.cpp frame_arrays.cpp history_io.cpp particle_io.cpp run_file.cpp
          run_writer.cpp state_io.cpp
  USES mlarm::problem mlarm::storage)
mlarm_outside_steps(runfile)
