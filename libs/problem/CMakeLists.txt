mlarm_library(problem
  SOURCES channel.cpp checks.cpp device.cpp fill.cpp flows.cpp placement.cpp problem.cpp
          random_fill.cpp recycling.cpp settings.cpp suspension.cpp wall_resolution.cpp
  USES mlarm::membrane)
