mlarm_library(stepping
  SOURCES controlled_stepper.cpp coupled_step.cpp growth_watch.cpp linear_flow.cpp
          particle_loads.cpp point_control.cpp rigid_contacts.cpp step_control.cpp stepper.cpp
          tracer_step.cpp tracks.cpp
          fixed_step/coupled_flow.cpp fixed_step/exact_operators.cpp fixed_step/fixed_point.cpp
          fixed_step/implicit_solver.cpp fixed_step/operators.cpp fixed_step/split_stepper.cpp
          fluid/domain_field.cpp fluid/field.cpp fluid/layer_field.cpp fluid/plain_field.cpp
          fluid/rheology.cpp
  USES mlarm::problem)
