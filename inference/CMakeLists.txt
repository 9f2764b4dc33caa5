add_subdirectory(networks)
add_subdirectory(operators)
