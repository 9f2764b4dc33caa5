# Apart from the trainer, so that `pca` starts without loading Torch.
mlarm_library(pca SOURCES pca.cpp surface_basis.cpp USES mlarm::model mlarm::space_files)

if(NOT Torch_FOUND)
  return()
endif()
mlarm_library(training
  SOURCES checkpoint.cpp paper_fit.cpp recipes.cpp soap.cpp surface_fit.cpp symmetric_fit.cpp
          torchscript.cpp trainer.cpp
  USES mlarm::pca
  HIDES torch)
set_source_files_properties(recipes.cpp trainer.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
