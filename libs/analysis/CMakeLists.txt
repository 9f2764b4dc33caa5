mlarm_library(analysis
  SOURCES driving_power.cpp field_table.cpp mean_flow_tables.cpp paraview_export.cpp
          particle_tables.cpp profile_tables.cpp run_tables.cpp saved_run.cpp throughput_tables.cpp
          ves2d_export.cpp viscosity_table.cpp
  USES mlarm::config mlarm::stepping)
mlarm_outside_steps(analysis)
