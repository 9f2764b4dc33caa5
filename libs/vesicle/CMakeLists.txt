mlarm_library(vesicle
  SOURCES cholesky.cpp field.cpp fill.cpp gmres.cpp implicit_solver.cpp membrane.cpp
          observables.cpp recycling.cpp rheology.cpp stepper.cpp suspension.cpp symmetric_membrane.cpp
  USES mlarm::stokes)
