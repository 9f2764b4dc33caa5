mlarm_library(io
  SOURCES
    # Files, text and HDF5
    files.cpp hdf5_file.cpp progress.cpp resources.cpp run_file.cpp run_writer.cpp section.cpp
    state_io.cpp swapped_file.cpp text.cpp yaml_limits.cpp yaml_tree.cpp
    # Configs
    capacity.cpp channel_config.cpp fill_config.cpp flow_config.cpp material_config.cpp
    run_config.cpp vesicle_config.cpp wall_config.cpp wall_resolution.cpp
    # Curves from files
    curve_breaks.cpp curve_file.cpp mat_curves.cpp npy_curves.cpp other_formats.cpp outlines.cpp
    point_lists.cpp table_curves.cpp text_curves.cpp text_header.cpp text_lines.cpp
    text_numbers.cpp text_table.cpp ves2d_curves.cpp
    # Measurements and exports
    field_table.cpp paraview_export.cpp profile_tables.cpp run_tables.cpp saved_run.cpp
    ves2d_export.cpp viscosity_table.cpp
  USES mlarm::vesicle
  HIDES ${MLARM_YAML} hdf5::hdf5 Iconv::Iconv OpenSSL::Crypto mlarm::matio)
set_target_properties(mlarm_io PROPERTIES UNITY_BUILD_BATCH_SIZE 0)  # all in one
target_compile_options(mlarm_io PRIVATE -O1)  # nothing here is in a time step, and it compiles slowly
target_compile_definitions(mlarm_io PUBLIC MLARM_VERSION="${PROJECT_VERSION}")
target_compile_definitions(mlarm_io PRIVATE
  MLARM_CHECKOUT="${PROJECT_SOURCE_DIR}" MLARM_BUILD_PYTHON="${MLARM_PYTHON}")
