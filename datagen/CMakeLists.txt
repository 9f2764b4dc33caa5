mlarm_library(datagen
  SOURCES couette_source.cpp distinct_shapes.cpp generate.cpp label_blocks.cpp library.cpp
          random_flows.cpp ranks.cpp settings.cpp surface_cases.cpp surface_library.cpp
  USES mlarm::model mlarm::stepping mlarm::space_files
  HIDES nanoflann::nanoflann)
set_source_files_properties(distinct_shapes.cpp PROPERTIES COMPILE_OPTIONS -Wno-uninitialized)  # in nanoflann

set_source_files_properties(ranks.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(MPI_C_FOUND)
  set_source_files_properties(ranks.cpp PROPERTIES COMPILE_DEFINITIONS "MLARM_MPI;OMPI_SKIP_MPICXX;MPICH_SKIP_MPICXX")
  target_link_libraries(mlarm_datagen PRIVATE MPI::MPI_C)
endif()
