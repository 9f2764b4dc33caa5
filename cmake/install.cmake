# `cmake --install` and `cpack`. The executables find share/mlarm from where they are.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(MLARM_DATA share/mlarm)
foreach(program datagen pca train simulate analyze)
  if(TARGET ${program})
    set_target_properties(${program} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
    install(TARGETS ${program} DESTINATION bin)
  endif()
endforeach()
install(DIRECTORY configs figures models python studies DESTINATION ${MLARM_DATA}
  PATTERN __pycache__ EXCLUDE PATTERN bindings EXCLUDE PATTERN *.lock EXCLUDE)
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})

if(NOT MLARM_CUDA)  # that build's libraries depend on a LibTorch in a private place
  set(package ${CMAKE_INSTALL_LIBDIR}/cmake/mlarm)
  set_target_properties(mlarm_eigen PROPERTIES EXPORT_NAME eigen)
  set(libraries eigen support marching storage loop geometry stokes particle membrane
                ${MLARM_KINDS} problem stepping runfile import model config analysis space_numerics
                space_stepping space_files networks operators simulation mlarm vesicle io solver)
  list(TRANSFORM libraries PREPEND mlarm_)
  install(TARGETS ${libraries} EXPORT mlarmTargets INCLUDES DESTINATION include/mlarm)
  install(DIRECTORY libs/ inference simulation include/mlarm/ ${MLARM_FORWARDING_HEADERS}/
    DESTINATION include/mlarm FILES_MATCHING PATTERN *.hpp)
  install(EXPORT mlarmTargets NAMESPACE mlarm:: DESTINATION ${package})
  configure_package_config_file(cmake/mlarmConfig.cmake.in mlarmConfig.cmake
    INSTALL_DESTINATION ${package} PATH_VARS MLARM_DATA)
  write_basic_package_version_file(mlarmConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
  install(FILES ${PROJECT_BINARY_DIR}/mlarmConfig.cmake ${PROJECT_BINARY_DIR}/mlarmConfigVersion.cmake
                cmake/solver_dependencies.cmake
    DESTINATION ${package})
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The mlarm authors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Simulator of red blood cells and other soft particles in Stokes flow")
set(CPACK_PACKAGE_DESCRIPTION "A boundary integral method, sped up by small neural networks.")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3-matplotlib, python3-h5py, python3-numpy, python3-pil")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS  # for find_package(mlarm), and for MP4
  "cmake, g++, pkg-config, libassimp-dev, libeigen3-dev, libfftw3-dev, libfmt-dev, libhdf5-dev, \
libhwy-dev, libmatio-dev, libopenblas-dev, libssl-dev, libyaml-cpp-dev, libzip-dev, ffmpeg")
include(CPack)
