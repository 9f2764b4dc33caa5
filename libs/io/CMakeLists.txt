mlarm_library(io
  SOURCES curve_file.cpp field_table.cpp files.cpp flow_config.cpp hdf5_file.cpp progress.cpp
          run_config.cpp
          run_file.cpp run_tables.cpp section.cpp state_io.cpp text.cpp vesicle_config.cpp
  USES mlarm::vesicle
  HIDES yaml-cpp hdf5::hdf5 OpenSSL::Crypto)
target_compile_options(mlarm_io PRIVATE -O1)  # nothing here is in a time step, and it compiles slowly
target_compile_definitions(mlarm_io PUBLIC MLARM_VERSION="${PROJECT_VERSION}")
