# The name mlarm::vesicle stands for more than this folder; see cmake/released.cmake.
mlarm_library(membrane
  SOURCES angle_block.cpp angle_form.cpp approximate_inverse.cpp block_equations.cpp
          block_iteration.cpp cholesky.cpp dense_solver.cpp inner_pressure.cpp membrane.cpp
          observables.cpp small_product.cpp symmetric_membrane.cpp vesicle_mechanics.cpp
  USES mlarm::particle)
