mlarm_library(geometry
  SOURCES contact.cpp correction.cpp curve_distance.cpp fourier.cpp lattice.cpp measures.cpp
          open_curve.cpp pack.cpp point_grid.cpp polygon.cpp rounding.cpp shapes.cpp tracing.cpp
  USES mlarm::support mlarm_eigen)
