mlarm_library(problem
  SOURCES accuracy.cpp channel.cpp checks.cpp device.cpp fill.cpp fine_shapes.cpp flows.cpp
          junctions.cpp periodic.cpp periodic_walls.cpp placement.cpp problem.cpp random_fill.cpp
          recycling.cpp settings.cpp signal.cpp suspension.cpp wall_resolution.cpp
  USES mlarm::membrane)
