mlarm_library(space_numerics
  SOURCES algebra/dense.cpp algebra/multiply.cpp algebra/wide.cpp
          domains/channel_flow.cpp domains/channel_wall.cpp domains/domain.cpp domains/interactions.cpp
          stokes/direct_sum.cpp stokes/distant_flow.cpp stokes/ewald_grid.cpp stokes/layer_rows.cpp
          stokes/pair_sums.cpp stokes/polar_batch.cpp stokes/polar_rule.cpp stokes/tree_sum.cpp
          stokes/window.cpp
          surface/approach.cpp surface/grid.cpp surface/harmonics.cpp surface/lattice.cpp
          surface/nearest.cpp surface/rotation.cpp surface/samples.cpp surface/shapes.cpp surface/weak_form.cpp
  USES mlarm::support mlarm::marching)
mlarm_cuda_kernels(mlarm_space_kernels space_numerics stokes/cuda_kernels.cu stokes/pair_sums.cpp)

mlarm_library(space_stepping
  SOURCES particles/body.cpp particles/equations.cpp particles/measures.cpp particles/membrane.cpp
          particles/preconditioner.cpp particles/refinement.cpp particles/rigid_equations.cpp particles/soft_equations.cpp
          problem/films.cpp problem/packing.cpp problem/soft_piece.cpp problem/problem.cpp
          stepping/accuracy.cpp stepping/contacts.cpp stepping/coupled_step.cpp stepping/course.cpp
          stepping/degree_choice.cpp stepping/guarded_run.cpp stepping/sliding.cpp stepping/stepper.cpp stepping/track.cpp
          stepping/trouble_watch.cpp
  USES mlarm::space_numerics)

mlarm_library(space_files
  SOURCES analysis/fluid.cpp analysis/paraview_export.cpp analysis/particle_table.cpp
          analysis/plane_field.cpp analysis/profile_tables.cpp analysis/saved_run.cpp
          analysis/time_tables.cpp
          config/fill_config.cpp config/flow_config.cpp config/keys.cpp config/particle_config.cpp
          config/placement_config.cpp config/run_config.cpp config/shape_config.cpp
          meshes/closed_surface.cpp meshes/labelled_points.cpp meshes/mesh_file.cpp meshes/mesh_fit.cpp
          runfile/checkpoint.cpp runfile/lessons.cpp runfile/run_arrays.cpp runfile/run_reader.cpp
  USES mlarm::space_stepping mlarm::loop
  HIDES mlarm::assimp)
mlarm_outside_steps(space_files)
