mlarm_library(inference
  SOURCES dense_kernel.cpp exact_operators.cpp fast_operators.cpp network_runner.cpp
          paper_operators.cpp run.cpp simulation.cpp split_stepper.cpp torch_backend.cpp verifier.cpp
  USES mlarm::model
  HIDES torch PkgConfig::HIGHWAY)
target_compile_definitions(mlarm_inference PRIVATE MLARM_MODELS_DIR="${PROJECT_SOURCE_DIR}/models")
set_source_files_properties(dense_kernel.cpp torch_backend.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
