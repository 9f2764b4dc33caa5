mlarm_library(networks
  SOURCES block_network.cpp dense_kernel.cpp network_runner.cpp torchscript_reader.cpp
  USES mlarm::model
  HIDES PkgConfig::HIGHWAY PkgConfig::ZIP)
set_source_files_properties(dense_kernel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Since version 13, GCC leaves some short chains of multiply-adds unfused. A sample's rounding would
# then depend on the size of its batch, and so on the number of threads.
target_compile_options(mlarm_networks PRIVATE
  $<$<COMPILE_LANG_AND_ID:CXX,GNU>:--param=avoid-fma-max-bits=0>)

# A library of its own, so that `simulate` starts without loading LibTorch on a CPU.
if(Torch_FOUND)
  mlarm_library(torch_backend SOURCES torch_backend.cpp USES mlarm::networks HIDES torch)
  set_target_properties(mlarm_torch_backend PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
if(MLARM_CUDA)
  target_compile_definitions(mlarm_networks PRIVATE MLARM_CUDA)
  target_link_libraries(mlarm_networks PRIVATE mlarm::torch_backend)
endif()
