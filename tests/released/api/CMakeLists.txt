# A project written against commit b52b705. It must build, unchanged, against every later one.
cmake_minimum_required(VERSION 3.25)
project(released_api LANGUAGES CXX)

add_subdirectory(../../../examples/shear shear)  # which fetches mlarm if MLARM_URL is set
if(NOT MLARM_URL)
  find_package(mlarm 0.1 REQUIRED)
endif()

add_executable(example example.cpp)
target_link_libraries(example PRIVATE mlarm::solver)

add_executable(program program.cpp)
foreach(name support geometry stokes vesicle io model solver)
  target_link_libraries(program PRIVATE mlarm::${name})
endforeach()
if(NOT MLARM_URL)
  target_link_libraries(program PRIVATE mlarm::eigen)
endif()

find_package(Torch QUIET)
if(Torch_FOUND)
  target_link_libraries(program PRIVATE torch)
endif()
if(Torch_FOUND AND MLARM_URL)
  foreach(name mlarm::inference mlarm::datagen mlarm::pca mlarm::training mlarm_eigen mlarm_solver
               datagen pca train simulate analyze)
    if(NOT TARGET ${name})
      message(FATAL_ERROR "FetchContent no longer gives the target ${name}")
    endif()
  endforeach()
endif()
