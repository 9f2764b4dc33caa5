mlarm_library(analysis
  SOURCES field_table.cpp paraview_export.cpp profile_tables.cpp run_tables.cpp saved_run.cpp
          ves2d_export.cpp viscosity_table.cpp
  USES mlarm::config mlarm::stepping)
mlarm_outside_steps(analysis)
