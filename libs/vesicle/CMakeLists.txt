mlarm_library(vesicle
  SOURCES field.cpp fill.cpp gmres.cpp implicit_solver.cpp membrane.cpp observables.cpp
          recycling.cpp rheology.cpp stepper.cpp suspension.cpp
  USES mlarm::stokes)
