mlarm_library(simulation
  SOURCES check.cpp command.cpp device_observers.cpp disk_space.cpp recorder.cpp resumption.cpp
          run.cpp simulation.cpp verifier.cpp
  USES mlarm::operators mlarm::config)
