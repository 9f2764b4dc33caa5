mlarm_library(import
  SOURCES curve_breaks.cpp curve_file.cpp mat_curves.cpp npy_curves.cpp other_formats.cpp
          outlines.cpp point_lists.cpp table_curves.cpp text_curves.cpp text_header.cpp
          text_lines.cpp text_numbers.cpp text_table.cpp ves2d_curves.cpp
  USES mlarm::runfile
  HIDES mlarm::matio)
mlarm_outside_steps(import)
