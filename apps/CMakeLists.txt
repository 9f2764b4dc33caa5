function(mlarm_program name library)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE ${library} CLI11::CLI11)
endfunction()

mlarm_program(datagen mlarm::datagen)
