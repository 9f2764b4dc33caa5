mlarm_library(datagen
  SOURCES couette_source.cpp distinct_shapes.cpp generate.cpp library.cpp random_flows.cpp
          settings.cpp
  USES mlarm::model
  HIDES nanoflann::nanoflann)
set_source_files_properties(distinct_shapes.cpp PROPERTIES COMPILE_OPTIONS -Wno-uninitialized)  # in nanoflann
