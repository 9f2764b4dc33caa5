# All but the Torch back end, so that `simulate` starts without loading LibTorch on a CPU.
mlarm_library(solver
  SOURCES block_network.cpp dense_kernel.cpp exact_operators.cpp fast_operators.cpp
          network_runner.cpp operators.cpp paper_operators.cpp run.cpp simulation.cpp
          split_stepper.cpp torchscript_reader.cpp verifier.cpp
  USES mlarm::model
  HIDES PkgConfig::HIGHWAY PkgConfig::ZIP)
target_compile_definitions(mlarm_solver PRIVATE MLARM_MODELS_DIR="${PROJECT_SOURCE_DIR}/models")
set_source_files_properties(dense_kernel.cpp torch_backend.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

mlarm_library(inference SOURCES torch_backend.cpp USES mlarm::solver HIDES torch)
if(MLARM_CUDA)
  target_compile_definitions(mlarm_solver PRIVATE MLARM_CUDA)
  target_link_libraries(mlarm_solver PRIVATE mlarm::inference)
endif()
