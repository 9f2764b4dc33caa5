mlarm_library(model
  SOURCES data_set.cpp frame.cpp paper_labels.cpp
  USES mlarm::io
  HIDES yaml-cpp)
