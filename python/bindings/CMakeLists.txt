find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NB_STATIC NB_DOMAIN mlarm
  core.cpp interpreter.cpp session.cpp ../../apps/analyze.cpp ../../apps/simulate.cpp)
target_link_libraries(_core PRIVATE mlarm::simulation mlarm::analysis CLI11::CLI11)
target_compile_definitions(_core PRIVATE MLARM_WITHOUT_MAIN)
# The libraries of a conda environment are found where they were at the build.
set_target_properties(_core PROPERTIES UNITY_BUILD OFF INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS _core DESTINATION mlarm)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/models DESTINATION mlarm PATTERN *.lock EXCLUDE)
