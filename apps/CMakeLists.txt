function(mlarm_program name library)
  if(NOT TARGET ${library})  # for want of an optional dependency
    return()
  endif()
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE ${library} CLI11::CLI11)
  target_compile_options(${name} PRIVATE -O0)  # a main does no work, and CLI11 is slow to optimise
  if(MLARM_CUDA)
    target_compile_definitions(${name} PRIVATE MLARM_CUDA)
  endif()
endfunction()

mlarm_program(datagen mlarm::datagen)
mlarm_program(pca mlarm::pca)
mlarm_program(train mlarm::training)
mlarm_program(simulate mlarm::simulation)
mlarm_program(analyze mlarm::analysis)
target_link_libraries(analyze PRIVATE mlarm::space_files)
