mlarm_library(storage
  SOURCES files.cpp hdf5_file.cpp hdf5_turn.cpp resources.cpp section.cpp swapped_file.cpp
          time_series.cpp yaml_limits.cpp yaml_tree.cpp
  USES mlarm::support mlarm_eigen
  HIDES ${MLARM_YAML} hdf5::hdf5 Iconv::Iconv OpenSSL::Crypto)
mlarm_outside_steps(storage)
target_compile_definitions(mlarm_storage PUBLIC MLARM_VERSION="${PROJECT_VERSION}")
target_compile_definitions(mlarm_storage PRIVATE
  MLARM_CHECKOUT="${PROJECT_SOURCE_DIR}" MLARM_BUILD_PYTHON="${MLARM_PYTHON}")
