mlarm_library(stepping
  SOURCES controlled_stepper.cpp coupled_flow.cpp coupled_step.cpp domain_field.cpp
          exact_operators.cpp field.cpp gmres.cpp growth_watch.cpp implicit_solver.cpp
          linear_flow.cpp operators.cpp particle_loads.cpp point_control.cpp rheology.cpp
          rigid_contacts.cpp split_stepper.cpp step_control.cpp stepper.cpp tracer_step.cpp tracks.cpp
  USES mlarm::problem)
