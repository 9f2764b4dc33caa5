mlarm_library(simulation
  SOURCES accuracy_watch.cpp check.cpp command.cpp controlled_engine.cpp engine_choice.cpp
          fixed_step_engine.cpp outlets.cpp paper_limits.cpp plane_engine.cpp plane_store.cpp
          planned_model.cpp released.cpp resumption.cpp run.cpp simulation.cpp space_engine.cpp
          space_run.cpp span_verifier.cpp
          verifier.cpp
  USES mlarm::operators mlarm::config mlarm::loop mlarm::space_files)
