mlarm_library(operators
  SOURCES fast_answers.cpp fast_one_by_one.cpp fast_operators.cpp
          interior_pack.cpp learned_inverses.cpp paper_operators.cpp surface_refiner.cpp
  USES mlarm::networks mlarm::stepping mlarm::space_stepping)
