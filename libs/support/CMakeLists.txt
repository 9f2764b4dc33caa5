mlarm_library(support SOURCES parallel.cpp USES fmt::fmt HIDES OpenMP::OpenMP_CXX PkgConfig::OPENBLAS)
