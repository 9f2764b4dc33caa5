mlarm_library(loop
  SOURCES array_store.cpp disk_space.cpp frame_clock.cpp job.cpp job_command.cpp recording.cpp
          run_loop.cpp tighter_run.cpp time_estimate.cpp
  USES mlarm::storage)
mlarm_outside_steps(loop)
