# A project written against commit 9a0dbb5. It must build, unchanged, against every later one.
cmake_minimum_required(VERSION 3.25)
project(released_api2 LANGUAGES CXX)

find_package(mlarm 0.1 REQUIRED)
add_executable(program program.cpp)
target_link_libraries(program PRIVATE mlarm::mlarm)
