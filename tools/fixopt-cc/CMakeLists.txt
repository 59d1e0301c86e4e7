fixopt_add_tool(fixopt-cc DEPENDS Driver SUPPORT_ONLY)

# One program under two names, as with clang itself.
add_custom_command(TARGET fixopt-cc POST_BUILD
  COMMAND ${CMAKE_COMMAND} -E create_symlink fixopt-cc $<TARGET_FILE_DIR:fixopt-cc>/fixopt-c++
  VERBATIM)
add_dependencies(fixopt-cc FixOpt)
