# `cmake --install` and `cpack`.
include(CMakePackageConfigHelpers)

install(TARGETS lllcount EXPORT lllcount-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY engine/include/lllcount TYPE INCLUDE)
install(FILES README.md TYPE DOC OPTIONAL)
install(DIRECTORY docs TYPE DOC)

if(TARGET lllcount_program)
  configure_file(apps/lllcount.1.in lllcount.1 @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/lllcount.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
file(RELATIVE_PATH libraries_from_programs ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
foreach(program IN ITEMS lllcount_program lllcount_mpi)
  if(TARGET ${program})
    if(BUILD_SHARED_LIBS)
      set_target_properties(${program} PROPERTIES INSTALL_RPATH "$ORIGIN/${libraries_from_programs}")
    endif()
    install(TARGETS ${program})
  endif()
endforeach()

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/lllcount)
get_target_property(library_type lllcount TYPE)
configure_file(cmake/lllcount-config.cmake.in lllcount-config.cmake @ONLY)
# Code written for an earlier release still compiles. It must be compiled again, as the shared library's name says.
write_basic_package_version_file(lllcount-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT lllcount-targets NAMESPACE lllcount:: DESTINATION ${package_dir})
install(FILES cmake/dependencies.cmake ${PROJECT_BINARY_DIR}/lllcount-config.cmake
              ${PROJECT_BINARY_DIR}/lllcount-config-version.cmake DESTINATION ${package_dir})

# Paths are relative to the .pc file, so that an installed tree can be moved. A static library cannot be linked
# without its dependencies, so it lists them openly.
file(RELATIVE_PATH headers_from_pc ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
if(BUILD_SHARED_LIBS)
  set(pc_dependencies "")
else()
  set(pc_dependencies " -lbz2 -pthread\nRequires: tbb fmt gmpxx libhwy pugixml zlib liblzma libzstd")
endif()
configure_file(cmake/lllcount.pc.in lllcount.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/lllcount.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_CONTACT "The lllcount project" CACHE STRING "The maintainer that the package names")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "A program and a C++ library for model counting under the local lemma.")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  if(NOT BUILD_SHARED_LIBS)
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
      "libtbb-dev, libboost-dev, libbz2-dev, liblzma-dev, libzstd-dev, zlib1g-dev, libfmt-dev, libgmp-dev, libhwy-dev, libpugixml-dev, pkgconf")
  endif()
  include(CPack)
endif()
