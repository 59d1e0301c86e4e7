# The installed tree and the Debian package. Nothing in either names its prefix.
include(CMakePackageConfigHelpers)

get_property(libraries GLOBAL PROPERTY FIXOPT_LIBRARIES)
get_property(tools GLOBAL PROPERTY FIXOPT_TOOLS)
set(package_folder lib/cmake/FixOpt)

# fixopt-cc looks for the plugin in ../lib, so the folders are not options.
install(TARGETS FixOptBase FixOpt ${libraries} EXPORT FixOptExports DESTINATION lib)
install(TARGETS ${tools} DESTINATION bin)
install(FILES $<TARGET_FILE_DIR:fixopt-cc>/fixopt-c++ DESTINATION bin)
install(DIRECTORY include/fixopt DESTINATION include)
install(FILES README.md DESTINATION share/doc/fixopt)
install(DIRECTORY docs examples DESTINATION share/doc/fixopt)

configure_file(utils/cmake/FixOptConfig.cmake.in package/FixOptConfig.cmake @ONLY)
write_basic_package_version_file(package/FixOptConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(EXPORT FixOptExports NAMESPACE FixOpt:: DESTINATION ${package_folder})
install(FILES utils/cmake/PluginTarget.cmake utils/cmake/WrongCompiler.h
  ${PROJECT_BINARY_DIR}/package/FixOptConfig.cmake
  ${PROJECT_BINARY_DIR}/package/FixOptConfigVersion.cmake
  DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME fixopt)
  set(CPACK_PACKAGE_CONTACT "The fixopt project")
  set(CPACK_PACKAGE_DESCRIPTION
    "Also a driver for clang, analysis libraries, an explorer, a VLIW back-end\nmodel, and tools for ML and Prolog.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION devel)
  # dpkg-shlibdeps adds the system's libraries, but can miss LLVM's behind its links.
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  string(REPLACE "@" ${FIXOPT_LLVM_MAJOR} CPACK_DEBIAN_PACKAGE_DEPENDS
    "clang-@, libllvm@, lld-@, llvm-@, llvm-@-dev, graphviz, libgc-dev")
  include(CPack)
endif()
