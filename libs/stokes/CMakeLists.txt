mlarm_library(stokes
  SOURCES channel_flux.cpp close_evaluation.cpp cluster_tree.cpp coupling.cpp cuda_sum.cpp
          curve_sum.cpp direct_sum.cpp expansions.cpp force_tree.cpp image_sum.cpp image_tables.cpp
          interpolation.cpp layer_sum.cpp mixed_coupling.cpp multipole_sum.cpp own_flow.cpp
          periodic_cell.cpp periodic_channel.cpp periodic_domain.cpp periodic_kernel.cpp
          point_forces.cpp pole_correction.cpp pressure_drive.cpp run_tree.cpp self_interaction.cpp
          simd_kernels.cpp skeleton_solver.cpp surface_force.cpp wall_operator.cpp walls.cpp
  USES mlarm::geometry
  HIDES PkgConfig::HIGHWAY)
set_source_files_properties(cuda_sum.cpp simd_kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

mlarm_cuda_kernels(mlarm_cuda_kernels stokes cuda_kernels.cu cuda_sum.cpp)
