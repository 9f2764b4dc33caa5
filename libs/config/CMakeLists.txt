mlarm_library(config
  SOURCES channel_config.cpp config_text.cpp file_entry.cpp flow_config.cpp inputs.cpp
          particle_entries.cpp periodic_config.cpp run_config.cpp varying.cpp vesicle_config.cpp
          vesicle_entries.cpp wall_config.cpp
  USES mlarm::import mlarm::model
  HIDES ${MLARM_YAML})
mlarm_outside_steps(config)
