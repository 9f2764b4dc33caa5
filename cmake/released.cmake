# Keeps the header paths and the targets of earlier releases working. Nothing in mlarm itself may use
# what is made here.

set(MLARM_FORWARDING_HEADERS ${PROJECT_BINARY_DIR}/released)
set(table ${CMAKE_CURRENT_LIST_DIR}/released_headers.txt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${table})
file(STRINGS ${table} lines REGEX "^[a-z]")
foreach(line IN LISTS lines)
  string(REGEX MATCHALL "[a-z_0-9/]+\\.hpp" headers "${line}")
  list(POP_FRONT headers released)
  list(TRANSFORM headers REPLACE ".+" "#include \"\\0\"\n")
  string(JOIN "" includes ${headers})
  file(CONFIGURE OUTPUT ${MLARM_FORWARDING_HEADERS}/${released}
    CONTENT "#pragma once\n\n// This header has moved.\n\n${includes}")
endforeach()

target_include_directories(mlarm_support INTERFACE $<BUILD_INTERFACE:${MLARM_FORWARDING_HEADERS}>)
target_link_libraries(mlarm_particle INTERFACE mlarm::membrane)  # which used to lie below it

# Each of these names links all the folders that its code has moved to. They are real libraries,
# with an empty source, since a project may set properties that an interface library lacks.
function(mlarm_released_target name)
  set(source ${MLARM_FORWARDING_HEADERS}/${name}.cpp)
  file(CONFIGURE OUTPUT ${source} CONTENT "// The code is in the libraries that this one links.\n")
  mlarm_library(${name} SOURCES ${source} USES ${ARGN})
  add_dependencies(mlarm_${name} ${ARGN})  # so that to build it builds them
endfunction()

mlarm_released_target(vesicle mlarm_stepping)
mlarm_released_target(io mlarm_vesicle mlarm_analysis)
mlarm_released_target(solver mlarm_io mlarm_simulation)
if(TARGET mlarm_torch_backend)
  mlarm_released_target(inference mlarm_solver mlarm_torch_backend)
  if(NOT PROJECT_IS_TOP_LEVEL)
    set_target_properties(mlarm_inference PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
endif()
# To link mlarm::model also gave all of mlarm::io.
if(PROJECT_IS_TOP_LEVEL)
  target_link_libraries(mlarm_model INTERFACE $<INSTALL_INTERFACE:mlarm::io>)
else()
  target_link_libraries(mlarm_model INTERFACE mlarm::io)
endif()
