mlarm_library(io
  SOURCES
    # Files, text and HDF5
    files.cpp hdf5_file.cpp progress.cpp resources.cpp run_file.cpp run_writer.cpp section.cpp
    state_io.cpp swapped_file.cpp text.cpp yaml_limits.cpp
    # Configs, and the curves that they read
    channel_config.cpp curve_file.cpp flow_config.cpp mat_curves.cpp npy_curves.cpp point_lists.cpp
    run_config.cpp text_curves.cpp ves2d_curves.cpp vesicle_config.cpp wall_config.cpp
    wall_resolution.cpp
    # Measurements and exports
    field_table.cpp paraview_export.cpp profile_tables.cpp run_tables.cpp saved_run.cpp
    ves2d_export.cpp viscosity_table.cpp
  USES mlarm::vesicle
  HIDES yaml-cpp hdf5::hdf5 OpenSSL::Crypto PkgConfig::MATIO)
set_target_properties(mlarm_io PROPERTIES UNITY_BUILD_BATCH_SIZE 0)  # all in one
target_compile_options(mlarm_io PRIVATE -O1)  # nothing here is in a time step, and it compiles slowly
target_compile_definitions(mlarm_io PUBLIC MLARM_VERSION="${PROJECT_VERSION}")
target_compile_definitions(mlarm_io PRIVATE MLARM_CHECKOUT="${PROJECT_SOURCE_DIR}")
