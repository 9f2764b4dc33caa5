mlarm_library(space_numerics
  SOURCES algebra/dense.cpp algebra/multiply.cpp algebra/wide.cpp
          stokes/direct_sum.cpp stokes/distant_flow.cpp stokes/interactions.cpp stokes/layer_rows.cpp
          stokes/polar_batch.cpp stokes/polar_rule.cpp
          surface/grid.cpp surface/harmonics.cpp surface/nearest.cpp surface/rotation.cpp
          surface/samples.cpp surface/shapes.cpp surface/weak_form.cpp
  USES mlarm::support mlarm::marching)

mlarm_library(space_stepping
  SOURCES particles/body.cpp particles/equations.cpp particles/measures.cpp particles/membrane.cpp
          particles/preconditioner.cpp particles/rigid_equations.cpp particles/soft_equations.cpp
          problem/problem.cpp
          stepping/accuracy.cpp stepping/contacts.cpp stepping/coupled_step.cpp stepping/course.cpp
          stepping/degree_choice.cpp stepping/guarded_run.cpp stepping/sliding.cpp stepping/stepper.cpp stepping/track.cpp
          stepping/trouble_watch.cpp
  USES mlarm::space_numerics)

mlarm_library(space_files
  SOURCES analysis/fluid.cpp analysis/paraview_export.cpp analysis/particle_table.cpp
          analysis/plane_field.cpp
          config/keys.cpp config/particle_config.cpp config/run_config.cpp config/shape_config.cpp
          meshes/closed_surface.cpp meshes/labelled_points.cpp meshes/mesh_file.cpp meshes/mesh_fit.cpp
          runfile/checkpoint.cpp runfile/run_arrays.cpp runfile/run_reader.cpp
  USES mlarm::space_stepping mlarm::loop
  HIDES mlarm::assimp)
mlarm_outside_steps(space_files)
