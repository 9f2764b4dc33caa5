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

# For the licences of a wheel: a file of each library that is compiled into the module from headers.
file(WRITE ${PROJECT_BINARY_DIR}/compiled_in.txt
  "${MLARM_HEADERS_OF_eigen}/Eigen/Core\n${MLARM_HEADERS_OF_cli11}/CLI/CLI.hpp\n")
# nanobind is there only during the build. Its hash table has its licence at the top of the header.
file(GLOB_RECURSE nanobind_licence ${NB_DIR}/../nanobind-*.dist-info/*LICENSE*)
install(FILES ${nanobind_licence} DESTINATION ${SKBUILD_METADATA_DIR}/licenses/nanobind)
file(READ ${NB_DIR}/ext/robin_map/include/tsl/robin_map.h header)
string(FIND "${header}" "#ifndef" code)
string(SUBSTRING "${header}" 0 ${code} header)
file(WRITE ${PROJECT_BINARY_DIR}/robin-map/LICENSE "${header}")
install(DIRECTORY ${PROJECT_BINARY_DIR}/robin-map DESTINATION ${SKBUILD_METADATA_DIR}/licenses)
