# All but the Torch back end, so that `simulate` starts without loading LibTorch on a CPU.
mlarm_library(solver
  SOURCES block_network.cpp check.cpp dense_kernel.cpp exact_operators.cpp fast_answers.cpp fast_operators.cpp
          interior_pack.cpp
          network_runner.cpp operators.cpp paper_operators.cpp resumption.cpp run.cpp simulation.cpp
          split_stepper.cpp torchscript_reader.cpp verifier.cpp
  USES mlarm::model
  HIDES PkgConfig::HIGHWAY PkgConfig::ZIP)
set_target_properties(mlarm_solver PROPERTIES UNITY_BUILD_BATCH_SIZE 0)  # all in one
set_source_files_properties(dense_kernel.cpp torch_backend.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

if(Torch_FOUND)
  mlarm_library(inference SOURCES torch_backend.cpp USES mlarm::solver HIDES torch)
  if(NOT PROJECT_IS_TOP_LEVEL)
    set_target_properties(mlarm_inference PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
endif()
if(MLARM_CUDA)
  target_compile_definitions(mlarm_solver PRIVATE MLARM_CUDA)
  target_link_libraries(mlarm_solver PRIVATE mlarm::inference)
endif()
