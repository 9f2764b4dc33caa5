list(TRANSFORM MLARM_KINDS PREPEND mlarm:: OUTPUT_VARIABLE kinds)
mlarm_library(problem
  SOURCES accuracy.cpp adhesion.cpp channel.cpp checks.cpp device.cpp fill.cpp fine_shapes.cpp
          flows.cpp force.cpp junctions.cpp particle_checks.cpp periodic.cpp periodic_walls.cpp
          placement.cpp problem.cpp random_fill.cpp recycling.cpp rigid_gaps.cpp settings.cpp
          suspension.cpp tracers.cpp wall_resolution.cpp
  USES mlarm::marching mlarm::membrane ${kinds})
