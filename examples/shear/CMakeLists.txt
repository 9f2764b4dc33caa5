cmake_minimum_required(VERSION 3.25)
project(shear LANGUAGES CXX)

set(MLARM_URL "" CACHE STRING "A git URL to fetch mlarm from; without one it must be installed")
if(MLARM_URL)
  include(FetchContent)
  FetchContent_Declare(mlarm GIT_REPOSITORY ${MLARM_URL} GIT_TAG main)
  FetchContent_MakeAvailable(mlarm)
else()
  find_package(mlarm 0.1 REQUIRED)
endif()

add_executable(shear shear.cpp)
target_link_libraries(shear PRIVATE mlarm::mlarm)
