mlarm_library(drop
  SOURCES drop.cpp drop_block.cpp
  USES mlarm::membrane)
