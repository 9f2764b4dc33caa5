mlarm_library(simulation
  SOURCES accuracy_watch.cpp check.cpp command.cpp device_observers.cpp disk_space.cpp
          paper_limits.cpp planned_model.cpp recorder.cpp resumption.cpp run.cpp simulation.cpp
          span_verifier.cpp verifier.cpp
  USES mlarm::operators mlarm::config)
