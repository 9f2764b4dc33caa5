mlarm_library(stepping
  SOURCES coupled_flow.cpp exact_operators.cpp field.cpp gmres.cpp implicit_solver.cpp operators.cpp
          rheology.cpp split_stepper.cpp stepper.cpp
  USES mlarm::problem)
