mlarm_library(stokes
  SOURCES close_evaluation.cpp coupling.cpp direct_sum.cpp layer_sum.cpp self_interaction.cpp
          simd_kernels.cpp walls.cpp
  USES mlarm::geometry
  HIDES PkgConfig::HIGHWAY)
set_source_files_properties(simd_kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
