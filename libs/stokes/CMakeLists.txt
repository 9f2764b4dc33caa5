mlarm_library(stokes
  SOURCES close_evaluation.cpp cluster_tree.cpp coupling.cpp direct_sum.cpp expansions.cpp
          layer_sum.cpp multipole_sum.cpp self_interaction.cpp simd_kernels.cpp walls.cpp
  USES mlarm::geometry
  HIDES PkgConfig::HIGHWAY)
set_source_files_properties(simd_kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
